#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>

namespace preciquant {

using ColumnIndex = std::uint32_t;
using IonIndex = std::uint32_t;
using MeasurementIndex = std::uint32_t;
using PeptideIndex = std::uint32_t;
using ProteinIndex = std::uint32_t;
using GroupIndex = std::uint32_t;
using AssayIndex = std::uint32_t;

/// Charges are stored in one byte.
inline constexpr int mostCharge = 127;

inline constexpr std::uint32_t noIndex = std::numeric_limits<std::uint32_t>::max();

/// The one spelling of "not measured". It propagates through arithmetic, so it can never pass for a number.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

inline bool isMissing(double value) { return std::isnan(value); }

/// Narrows a position to the 32 bits that the columns store. Throws IncompatibleInput if it does not fit.
std::uint32_t toIndex(std::size_t position);

/// Told what share of a long job is done, from 0 to 1. May be empty. Never called from two threads at once.
using Progress = std::function<void(double)>;

/// The progress of one of `count` equal parts of a job.
Progress partOf(const Progress& whole, std::size_t part, std::size_t count);

}  // namespace preciquant
