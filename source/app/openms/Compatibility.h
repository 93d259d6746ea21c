#pragma once

#include <OpenMS/APPLICATIONS/TOPPBase.h>

#include <string>
#include <vector>

/// Every difference between OpenMS's releases that touches us. cmake/OpenMsProbes.cmake sets the macros.
namespace preciquant::openms {

/// OpenMS::String, until OpenMS 3.6 replaces it with std::string.
using OpenMsText = OpenMS::StringList::value_type;

/// The entries of a list parameter.
template <class Value>
std::vector<std::string> entriesOf(const Value& value) {
#if PRECIQUANT_OPENMS_HAS_PARAM_VALUE
  return value.toStringVector();
#else
  const OpenMS::StringList entries = value.toStringList();
  return {entries.begin(), entries.end()};
#endif
}

/// TOPPBase, for a tool that is not one of OpenMS's own.
class OutsideTool : public OpenMS::TOPPBase {
 protected:
  OutsideTool(const std::string& name, const std::string& description, const std::vector<OpenMS::Citation>& citations)
#if PRECIQUANT_OPENMS_HAS_OFFICIAL_FLAG
      : TOPPBase(name, description, false, citations){}
#else
      : TOPPBase(name, description, citations, /*toolhandler_test=*/false) {
  }
#endif
};

}  // namespace preciquant::openms
