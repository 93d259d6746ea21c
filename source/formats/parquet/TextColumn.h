#pragma once

#include <arrow/api.h>
#include <parquet/column_reader.h>
#include <parquet/file_reader.h>

#include <memory>
#include <vector>

namespace preciquant::table {

/// Reads one column of strings, batch by batch. Arrow's own reader takes several times as long for each cell.
class TextColumn {
 public:
  TextColumn(parquet::ParquetFileReader& file, int column, arrow::MemoryPool* pool)
      : file_(&file), column_(column), pool_(pool) {}

  static bool canRead(const arrow::Field& field, const parquet::ColumnDescriptor& stored);

  /// The next rows. A null becomes an empty string.
  std::shared_ptr<arrow::Array> read(std::int64_t rows);

 private:
  parquet::ByteArrayReader& reader();

  parquet::ParquetFileReader* file_;
  int column_;
  arrow::MemoryPool* pool_;
  int nextGroup_ = 0;
  std::int64_t leftInGroup_ = 0;  ///< Rows.
  std::shared_ptr<parquet::ColumnReader> reader_;
  std::vector<std::int16_t> levels_;
  std::vector<parquet::ByteArray> values_;
};

}  // namespace preciquant::table
