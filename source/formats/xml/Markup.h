#pragma once

#include <span>
#include <string>
#include <string_view>

#include "preciquant/core/base/ProcessingRecord.h"

/// Appends XML to a string. Any text comes out as text.
namespace preciquant::xml {

/// Characters that XML cannot hold become U+FFFD.
void appendEscaped(std::string& out, std::string_view text);
std::string escaped(std::string_view text);

void appendAttribute(std::string& out, std::string_view name, std::string_view value);
/// OpenMS has no missing numbers, and writes 0 for them.
void appendAttribute(std::string& out, std::string_view name, double value);

void appendUserParam(std::string& out, int depth, std::string_view name, std::string_view value,
                     std::string_view type = "string");
void appendUserParam(std::string& out, int depth, std::string_view name, double value);
/// The value of a UserParam of type floatList.
std::string floatList(std::span<const double> values);

/// The value of a UserParam of type stringList, with one entry.
std::string stringListOf(std::string_view entry);

/// A `<dataProcessing>` element.
void appendProcessing(std::string& out, const ProcessingRecord& record);

}  // namespace preciquant::xml
