/// Prints the numbers of proteins and peptides that OpenMS's own mzTab reader finds. No stock tool of 2.6 reads mzTab.

#include <OpenMS/FORMAT/MzTabFile.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  OpenMS::MzTab mzTab;
  OpenMS::MzTabFile().load(argv[1], mzTab);
  std::cout << mzTab.getProteinSectionRows().size() << ' ' << mzTab.getPeptideSectionRows().size() << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
