#pragma once

#include <string>

namespace preciquant::xml {

/// Checks a file against its schema among OpenMS's, and returns the schema's name. That is empty for a file that is not
/// XML, or is of a kind with no schema there. Throws MalformedInput, naming the line of the first fault.
/// Nothing is opened but the file and the schemas in the folder.
std::string validate(const std::string& path, const std::string& schemaFolder);

}  // namespace preciquant::xml
