#include "TextColumn.h"

#include <parquet/exception.h>
#include <parquet/metadata.h>
#include <parquet/schema.h>

#include <algorithm>
#include <span>
#include <stdexcept>

namespace preciquant::table {

bool TextColumn::canRead(const arrow::Field& field, const parquet::ColumnDescriptor& stored) {
  return field.type()->id() == arrow::Type::STRING && stored.physical_type() == parquet::Type::BYTE_ARRAY &&
         stored.max_repetition_level() == 0 && stored.max_definition_level() <= 1;
}

parquet::ByteArrayReader& TextColumn::reader() {
  while (leftInGroup_ <= 0) {
    if (nextGroup_ == file_->metadata()->num_row_groups()) throw std::runtime_error("a column ends early.");
    const auto group = file_->RowGroup(nextGroup_++);
    leftInGroup_ = group->metadata()->num_rows();
    if (leftInGroup_ > 0) reader_ = group->Column(column_);
  }
  reader_->HasNext();  // Steps over an empty page, at which reading would stop.
  return static_cast<parquet::ByteArrayReader&>(*reader_);
}

std::shared_ptr<arrow::Array> TextColumn::read(std::int64_t rows) {
  std::vector<std::int32_t> offsets(rows + 1);
  arrow::BufferBuilder characters(pool_);
  values_.resize(rows);
  for (std::int64_t row = 0; row < rows;) {
    levels_.assign(rows - row, 1);  // A column that allows no nulls leaves them so.
    std::int64_t present = 0;
    parquet::ByteArrayReader& group = reader();
    const std::int64_t count =
        group.ReadBatch(std::min(rows - row, leftInGroup_), levels_.data(), nullptr, values_.data(), &present);
    leftInGroup_ -= count;
    const std::span levels = std::span(levels_).first(count);
    if (count == 0 || std::ranges::count(levels, 1) != present) throw std::runtime_error("a column lacks values.");
    std::int64_t bytes = 0;
    for (const parquet::ByteArray& value : std::span(values_).first(present)) bytes += value.len;
    PARQUET_THROW_NOT_OK(characters.Reserve(bytes));  // The pool's limit keeps the offsets in range.
    // The values point into a page, which the next call may replace.
    const parquet::ByteArray* value = values_.data();
    for (const std::int16_t level : levels) {
      if (level == 1 && value->len > 0) characters.UnsafeAppend(value->ptr, value->len);
      value += level == 1 ? 1 : 0;
      offsets[++row] = static_cast<std::int32_t>(characters.length());
    }
  }
  PARQUET_ASSIGN_OR_THROW(const auto text, characters.Finish(false));
  return std::make_shared<arrow::StringArray>(rows, arrow::Buffer::FromVector(std::move(offsets)), text);
}

}  // namespace preciquant::table
