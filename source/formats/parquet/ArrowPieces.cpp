/// The module that `table::openParquet` loads. It needs only Arrow, and reports faults as standard exceptions.

#include <arrow/api.h>
#include <arrow/io/file.h>
#include <parquet/arrow/reader.h>
#include <parquet/exception.h>
#include <parquet/metadata.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <deque>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "../table/Piece.h"
#include "TextColumn.h"

namespace preciquant::table {
namespace {

constexpr std::int64_t freeBytes = std::int64_t{32} << 20U;
constexpr std::int64_t mostExpansion = 250;

template <class Value>
Value valueOf(arrow::Result<Value> result) {
  PARQUET_THROW_NOT_OK(result.status());
  return std::move(result).ValueUnsafe();
}

template <class Use>
bool withNumbers(const arrow::Array& array, const Use& use) {
  const auto tryAs = [&]<class... Types>() {
    return ((array.type_id() == Types::type_id && (use(static_cast<const arrow::NumericArray<Types>&>(array)), true)) ||
            ...);
  };
  return tryAs.template
  operator()<arrow::FloatType, arrow::DoubleType, arrow::Int64Type, arrow::Int32Type, arrow::Int16Type, arrow::Int8Type,
             arrow::UInt64Type, arrow::UInt32Type, arrow::UInt16Type, arrow::UInt8Type>();
}

/// Such a column needs no check of each cell's UTF-8. Its offsets are our own work, and not the file's.
bool isAsciiText(const arrow::Array& array) {
  if (array.type_id() != arrow::Type::STRING) return false;
  const auto& bytes = static_cast<const arrow::StringArray&>(array).value_data();
  return bytes &&
         std::reduce(bytes->data(), bytes->data() + bytes->size(), std::uint8_t{0}, std::bit_or<std::uint8_t>()) < 0x80;
}

/// A page may claim any size, and Arrow would allocate it.
class LimitedPool final : public arrow::ProxyMemoryPool {
 public:
  LimitedPool() : ProxyMemoryPool(arrow::system_memory_pool()) {}

  using ProxyMemoryPool::Allocate;
  using ProxyMemoryPool::Reallocate;
  arrow::Status Allocate(std::int64_t size, std::int64_t alignment, std::uint8_t** out) override {
    return fits(size) ? ProxyMemoryPool::Allocate(size, alignment, out)
                      : arrow::Status::OutOfMemory("over the limit of 1 GB");
  }
  arrow::Status Reallocate(std::int64_t before, std::int64_t size, std::int64_t alignment,
                           std::uint8_t** out) override {
    return fits(size - before) ? ProxyMemoryPool::Reallocate(before, size, alignment, out)
                               : arrow::Status::OutOfMemory("over the limit of 1 GB");
  }

 private:
  [[nodiscard]] bool fits(std::int64_t size) const { return size < (std::int64_t{1} << 30U) - bytes_allocated(); }
};

class HeaderPiece final : public Piece {
 public:
  explicit HeaderPiece(std::shared_ptr<arrow::Schema> schema) : schema_(std::move(schema)) {
    for (const auto& field : schema_->fields()) {
      cells.emplace_back(field->name());
      numbers.push_back(arrow::is_numeric(field->type()->id()) ? 1 : 0);
    }
  }
  bool next() override { return line++ == 0; }

 private:
  std::shared_ptr<arrow::Schema> schema_;
};

class BatchPiece final : public Piece {
 public:
  BatchPiece(arrow::ArrayVector columns, std::int64_t rows, std::vector<int> places, std::vector<ColumnUse> uses,
             std::size_t lineBefore)
      : rows_(rows), places_(std::move(places)), uses_(std::move(uses)), columns_(std::move(columns)) {
    line = lineBefore;
    needsTrimming = true;
    cells.resize(uses_.size());
    numbers.resize(uses_.size());
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const arrow::Array& array = *columns_[k];
      PlainColumn& plain = plain_.emplace_back();
      if (array.null_count() > 0) continue;
      if (array.type_id() == arrow::Type::STRING) plain.texts = &static_cast<const arrow::StringArray&>(array);
      if (array.type_id() != arrow::Type::FLOAT || uses_[places_[k]] != ColumnUse::Number) continue;
      plain.floats = static_cast<const arrow::FloatArray&>(array).raw_values();
      cells[places_[k]] = storedNumber;
    }
  }

  bool next() override {
    if (++row_ >= rows_) return false;
    ++line;
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const auto [texts, floats] = plain_[k];
      const int place = places_[k];
      if (floats != nullptr) {
        numbers[place] = floats[row_];
      } else {
        cells[place] = texts != nullptr ? texts->GetView(row_) : cellOf(*columns_[k], row_, place);
      }
    }
    return true;
  }

 private:
  /// Most columns are text or floats with no gaps, whose cells need no look at their type.
  struct PlainColumn {
    const arrow::StringArray* texts = nullptr;
    const float* floats = nullptr;
  };

  std::string_view cellOf(const arrow::Array& array, std::int64_t row, int place) {
    if (array.IsNull(row)) return {};
    switch (array.type_id()) {
      case arrow::Type::DICTIONARY: {
        const auto& coded = static_cast<const arrow::DictionaryArray&>(array);
        return cellOf(*coded.dictionary(), coded.GetValueIndex(row), place);
      }
      case arrow::Type::STRING: return static_cast<const arrow::StringArray&>(array).GetView(row);
      case arrow::Type::LARGE_STRING: return static_cast<const arrow::LargeStringArray&>(array).GetView(row);
      case arrow::Type::BOOL: return static_cast<const arrow::BooleanArray&>(array).Value(row) ? "true" : "false";
      default: break;
    }
    std::string_view cell = "(neither text nor a number)";
    withNumbers(array, [&](const auto& values) { cell = numberCell(values.Value(row), place); });
    return cell;
  }

  template <class Number>
  std::string_view numberCell(Number value, int place) {
    numbers[place] = static_cast<double>(value);
    if (uses_[place] == ColumnUse::Number) return storedNumber;
    auto& text = written_.emplace_back();
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }

  std::int64_t rows_;
  std::vector<int> places_;
  std::vector<ColumnUse> uses_;
  arrow::ArrayVector columns_;
  std::vector<PlainColumn> plain_;
  std::int64_t row_ = -1;
  std::deque<std::array<char, 32>> written_;
};

class ArrowPieces final : public PieceSource {
 public:
  explicit ArrowPieces(const char* path) {
    constexpr std::int64_t rowsPerPiece = 4096;  // Fewer make the threads wait, and more leave the cache.
    const auto file = valueOf(arrow::io::ReadableFile::Open(path, arrow::system_memory_pool()));
    allowance_ = freeBytes + mostExpansion * valueOf(file->GetSize());
    parquet::ReaderProperties streaming(&sharedPool);
    streaming.enable_buffered_stream();
    streaming.set_buffer_size(1 << 18);
    parquet::arrow::FileReaderBuilder builder;
    PARQUET_THROW_NOT_OK(builder.Open(file, streaming));
    const auto metadata = builder.raw_reader()->metadata();
    parquet::ArrowReaderProperties properties(false);
    properties.set_pre_buffer(false);
    properties.set_batch_size(rowsPerPiece);
    reader_ = valueOf(builder.memory_pool(&sharedPool)->properties(properties)->Build());
    PARQUET_THROW_NOT_OK(reader_->GetSchema(&schema_));
    if (schema_->num_fields() != metadata->num_columns())
      throw std::length_error("the table has nested columns, which are not read.");
    uses_.resize(schema_->num_fields());
    rows_ = metadata->num_rows();
  }

  void use(std::span<const ColumnUse> columns) override { std::ranges::copy(columns, uses_.begin()); }
  [[nodiscard]] double shareRead() const override {
    return static_cast<double>(line_) / (static_cast<double>(rows_) + 1);
  }

  std::unique_ptr<Piece> next() override {
    if (line_ == 0) {
      line_ = 1;
      return std::make_unique<HeaderPiece>(schema_);
    }
    try {
      return nextBatch();
    } catch (const parquet::ParquetStatusException& fault) {
      if (fault.status().IsOutOfMemory()) refuseSize();
      throw;
    }
  }

 private:
  std::unique_ptr<Piece> nextBatch() {
    if (!batches_) start();
    const auto batch = valueOf(batches_->Next());
    if (!batch) return nullptr;
    PARQUET_THROW_NOT_OK(batch->Validate());
    arrow::ArrayVector columns = batch->columns();
    for (TextColumn& column : texts_) columns.push_back(column.read(batch->num_rows()));
    if (columns.size() != places_.size()) throw std::runtime_error("a column is missing.");
    for (const auto& column : columns) {
      if (!isAsciiText(*column)) PARQUET_THROW_NOT_OK(column->ValidateFull());
      spend(bytesOf(*column));
    }
    const std::size_t before = std::exchange(line_, line_ + batch->num_rows());
    return std::make_unique<BatchPiece>(std::move(columns), batch->num_rows(), places_, uses_, before);
  }

  [[noreturn]] static void refuseSize() {
    throw std::length_error(
        "the Parquet data expands more than 250 times, or needs over 1 GB at once, which is over the limit.");
  }

  void spend(std::int64_t bytes) {
    if (bytes < 0 || bytes > allowance_) refuseSize();
    allowance_ -= bytes;
  }

  static std::int64_t bytesOf(const arrow::Array& array) {
    const bool isText = array.type_id() == arrow::Type::STRING;
    return 8 * array.length() + (isText ? static_cast<const arrow::StringArray&>(array).total_values_length() : 0);
  }

  void start() {
    parquet::ParquetFileReader& file = *reader_->parquet_reader();
    std::vector<int> ofArrow;
    for (int c = 0; c < std::ssize(uses_); ++c) {
      if (uses_[c] == ColumnUse::None) continue;
      (TextColumn::canRead(*schema_->field(c), *file.metadata()->schema()->Column(c)) ? places_ : ofArrow).push_back(c);
    }
    for (const int c : places_) texts_.emplace_back(file, c, &sharedPool);
    places_.insert(places_.begin(), ofArrow.begin(), ofArrow.end());
    std::vector<int> groups(reader_->num_row_groups());
    std::iota(groups.begin(), groups.end(), 0);
    std::int64_t rowsLeft = allowance_ / 8 / std::max<std::int64_t>(1, std::ssize(places_));
    for (const int group : groups) {
      const std::int64_t rows = file.metadata()->RowGroup(group)->num_rows();
      if (rows < 0 || rows > rowsLeft) refuseSize();
      rowsLeft -= rows;
    }
    batches_ = valueOf(reader_->GetRecordBatchReader(groups, ofArrow));
  }

  // Pieces outlive their source, and give their memory back to the pool.
  static inline LimitedPool sharedPool;
  std::unique_ptr<parquet::arrow::FileReader> reader_;
  std::unique_ptr<arrow::RecordBatchReader> batches_;
  std::vector<TextColumn> texts_;
  std::shared_ptr<arrow::Schema> schema_;
  std::vector<ColumnUse> uses_;
  std::vector<int> places_;  ///< Of the columns of `batches_`, and then of `texts_`.
  std::int64_t allowance_ = 0;
  std::int64_t rows_ = 0;
  std::size_t line_ = 0;
};

}  // namespace
}  // namespace preciquant::table

extern "C" preciquant::table::PieceSource* preciquantOpenParquet(const char* path) {
  return new preciquant::table::ArrowPieces(path);
}
