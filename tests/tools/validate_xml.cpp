/// Validates a file as the tools' -validate_xml does, and prints the name of its schema.

#include <iostream>

#include "preciquant/formats/xml/Validation.h"

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  std::cout << preciquant::xml::validate(argv[1], PRECIQUANT_SCHEMAS);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
