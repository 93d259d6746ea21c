#include "Trainer.h"

#include <limits>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::assess {
namespace {

/// The candidates of the highest values, best first. Ties go to the first.
std::vector<std::uint32_t> highest(const Eigen::ArrayXd& values, std::size_t count) {
  std::vector<std::uint32_t> order = indices(values.size());
  std::partial_sort(order.begin(), order.begin() + count, order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return values(a) > values(b) || (values(a) == values(b) && a < b);
  });
  order.resize(count);
  return order;
}

Eigen::ArrayXd classCorrelations(const ProteinSums& s) {
  const Eigen::ArrayXd spread = (s.count * s.squares - s.sum.square()) * s.positiveCount * (s.count - s.positiveCount);
  return (spread > 1e-9).select((s.count * s.positiveSum - s.sum * s.positiveCount) / spread.sqrt(), 0);
}

}  // namespace

Trainer::Trainer(const ProteinMatrix& matrix, const ClassLabels& labels, const EvaluationOptions& options,
                 std::size_t trainingSubjects, Summary& summary)
    : labels_(labels), isLogistic_(options.kind == Classifier::Kind::Logistic) {
  std::vector<std::uint32_t> rows = options.proteins.empty()
                                        ? indices(matrix.proteins.size())
                                        : findProteins(matrix.proteins, options.proteins, "proteins");
  std::ranges::sort(rows, {}, [&](std::uint32_t row) -> const std::string& { return matrix.proteins[row]; });
  summary.dropped("proteins that are missing in more than half of the samples",
                  std::erase_if(rows, [&](std::uint32_t row) {
                    return 2 * matrix.values(row, labels.assays).array().isNaN().count() > std::ssize(labels.assays);
                  }));
  if (rows.empty()) throw IncompatibleInput("No protein is in half of the samples.");
  values_ = matrix.values(rows, labels.assays);
  for (std::size_t p = 0; p < rows.size(); ++p) {
    names_.push_back(matrix.proteins[rows[p]]);
    units_.push_back(stats::median({values_.row(p).begin(), values_.row(p).end()}));
    values_.row(p) /= units_.back();
  }
  if (isLogistic_) values_ = values_.unaryExpr([](double value) { return std::log2(value); });
  present_ = (!values_.isNaN()).cast<double>();
  summary.changed("missing values (each counts as the training samples' mean)", values_.isNaN().count());
  values_ = values_.isNaN().select(0, values_);

  const auto wanted = static_cast<std::size_t>(options.panelSize);
  size_ = isLogistic_ ? std::min({rows.size(), 2 * wanted, std::max<std::size_t>(1, 2 * trainingSubjects / 3)})
                      : std::min(wanted, std::max<std::size_t>(1, rows.size() / 2));
  if (isLogistic_ && !options.proteins.empty()) {
    size_ = rows.size();
    if (size_ >= 2 * trainingSubjects) {
      throw IncompatibleInput("There are too many proteins for a logistic model: " + std::to_string(size_) + ", with " +
                              std::to_string(trainingSubjects) +
                              " training subjects in the smaller class. Any labels could then be fitted. Name fewer "
                              "-proteins, or use -model sum_difference.");
    }
  }
  if (isLogistic_ && size_ < rows.size()) {
    summary.warn("There are too many proteins for a logistic model. Each split takes the " + std::to_string(size_) +
                 " that correlate best in its training samples.");
  }
  takesAll_ = !isLogistic_ && !options.proteins.empty() && rows.size() <= 2 * wanted;
  if (!isLogistic_ && !takesAll_ && size_ < wanted)
    summary.warn("There are proteins for a panel size of only " + std::to_string(size_) + ".");
}

void Trainer::update(ProteinSums& sums, std::span<const std::uint32_t> samples, double sign) const {
  for (const std::uint32_t sample : samples) {
    sums.count += sign * present_.col(sample);
    sums.sum += sign * values_.col(sample);
    sums.squares += sign * values_.col(sample).square();
    if (!labels_.isPositive[sample]) continue;
    sums.positiveCount += sign * present_.col(sample);
    sums.positiveSum += sign * values_.col(sample);
  }
}

ProteinSums Trainer::sumsOf(std::span<const std::uint32_t> samples) const {
  const Eigen::ArrayXd zero = Eigen::ArrayXd::Zero(values_.rows());
  ProteinSums sums{zero, zero, zero, zero, zero};
  update(sums, samples, 1);
  return sums;
}

/// The paper divides at a score of 0, which suits classes of equal size. Midway between the classes suits any.
void Trainer::fitSumDifference(TrainedRule& rule, std::span<const std::uint32_t> samples) const {
  std::array<stats::WeightedValue, 2> ofClass{};
  for (const std::uint32_t sample : samples) {
    stats::WeightedValue& sum = ofClass[labels_.isPositive[sample] ? 1 : 0];
    sum = {sum.value + score(rule, sample), sum.weight + 1};
  }
  rule.intercept = -(ofClass[0].value / ofClass[0].weight + ofClass[1].value / ofClass[1].weight) / 2;
}

void Trainer::fitLogisticModel(TrainedRule& rule, const ProteinSums& sums,
                               std::span<const std::uint32_t> samples) const {
  Eigen::MatrixXd predictors = Eigen::MatrixXd::Ones(samples.size(), rule.proteins.size() + 1);
  Eigen::VectorXd classes(samples.size());
  std::vector<double> scales;
  for (std::size_t k = 0; k < rule.proteins.size(); ++k) {
    const std::uint32_t p = rule.proteins[k];
    scales.push_back(std::sqrt(std::fmax(1e-12, sums.squares(p) / sums.count(p) - stats::square(rule.centres[k]))));
    for (std::size_t s = 0; s < samples.size(); ++s)
      predictors(s, k + 1) = present_(p, samples[s]) * (values_(p, samples[s]) - rule.centres[k]) / scales[k];
  }
  for (std::size_t s = 0; s < samples.size(); ++s) classes(s) = labels_.isPositive[samples[s]] ? 1 : 0;
  stats::LogisticFit fit = stats::fitLogistic(predictors, classes);
  rule.wasPenalized = !fit.converged;
  // Newton's steps can overshoot a weak penalty. A stronger one makes the problem nearly quadratic.
  for (const double ridge : {1.0, 10.0, 100.0}) {
    if (!fit.converged) fit = stats::fitLogistic(predictors, classes, ridge);
  }
  if (!fit.converged) throw IncompatibleInput("The logistic model does not converge. Use -model sum_difference.");
  rule.intercept = fit.coefficients(0);
  for (std::size_t k = 0; k < scales.size(); ++k) rule.weights[k] = fit.coefficients(k + 1) / scales[k];
}

TrainedRule Trainer::train(const ProteinSums& sums, std::span<const std::uint32_t> samples, std::size_t size) const {
  if (size == 0) size = takesAll_ ? candidateCount() : size_;
  const Eigen::ArrayXd correlations = classCorrelations(sums);
  TrainedRule rule{highest(isLogistic_ ? Eigen::ArrayXd(correlations.abs()) : correlations, size), {}};
  if (!isLogistic_ && candidateCount() > size) {
    Eigen::ArrayXd opposite = -correlations;
    opposite(rule.proteins) = -2;
    for (const std::uint32_t protein : highest(opposite, size)) rule.proteins.push_back(protein);
  }
  rule.weights.clear();
  // Among few candidates, even the worst correlation may be positive.
  for (const std::uint32_t p : rule.proteins) rule.weights.push_back(correlations(p) < 0 ? -1 : 1);
  const double neutral = isLogistic_ ? 0 : 1;
  for (const std::uint32_t p : rule.proteins)
    rule.centres.push_back(sums.count(p) > 0 ? sums.sum(p) / sums.count(p) : neutral);
  if (isLogistic_) {
    fitLogisticModel(rule, sums, samples);
  } else {
    fitSumDifference(rule, samples);
  }
  return rule;
}

double Trainer::score(const TrainedRule& rule, std::uint32_t sample) const {
  double sum = rule.intercept;
  for (std::size_t k = 0; k < rule.proteins.size(); ++k) {
    const double value = present_(rule.proteins[k], sample) > 0 ? values_(rule.proteins[k], sample) : rule.centres[k];
    sum += rule.weights[k] * (isLogistic_ ? value - rule.centres[k] : value / rule.centres[k]);
  }
  return sum;
}

Classifier Trainer::toClassifier(const TrainedRule& rule) const {
  Classifier classifier{isLogistic_ ? Classifier::Kind::Logistic : Classifier::Kind::SumDifference,
                        labels_.positive,
                        labels_.negative,
                        rule.intercept,
                        {}};
  for (std::size_t k = 0; k < rule.proteins.size(); ++k) {
    const std::uint32_t p = rule.proteins[k];
    const auto abundance = [&](double value) { return units_[p] * (isLogistic_ ? std::exp2(value) : value); };
    const auto isKnown = present_.row(p) > 0;
    classifier.terms.push_back(
        {names_[p], rule.weights[k], abundance(rule.centres[k]),
         abundance(isKnown.select(values_.row(p), INFINITY).minCoeff()),
         abundance(isKnown.select(values_.row(p), -std::numeric_limits<double>::infinity()).maxCoeff())});
  }
  return classifier;
}

}  // namespace preciquant::assess
