#pragma once

#include <string_view>
/// Files that the build embeds.
namespace preciquant::report::assets {

std::string_view chartLibrary();
std::string_view script();
std::string_view style();

}  // namespace preciquant::report::assets
