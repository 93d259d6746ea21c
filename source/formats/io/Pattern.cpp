#include "preciquant/formats/io/Pattern.h"

#include <QRegularExpression>

#include "preciquant/core/base/Error.h"

namespace preciquant::io {

Pattern::Pattern(const std::string& expression, const std::string& option) {
  if (expression.empty()) return;
  const QRegularExpression compiled(QString::fromStdString(expression));
  requireOption(compiled.isValid(), option,
                "is not a regular expression: " + compiled.errorString().toStdString() + " at position " +
                    std::to_string(compiled.patternErrorOffset()) + ".");
  matches_ = [compiled](std::string_view text) {
    return compiled.match(QString::fromUtf8(text.data(), static_cast<int>(text.size()))).hasMatch();
  };
}

}  // namespace preciquant::io
