// The verdicts and numbers of any answer.
#include <map>

#include "render/parts.hpp"

namespace surely::render {
namespace {

bool is_zero(const Number& number) { return enclosure_of(number) && enclosure_of(number)->upper.sign() == 0; }

// Empty where the row would only repeat another, or speak of what cannot happen.
std::string row_label(const proofs::Finding& finding, const proofs::Findings& all, const std::string& expression) {
  static const std::map<std::string, std::string> labels{{"probability", "probability"},
                                                         {"threshold", "probability"},
                                                         {"returned", "  by returning"},
                                                         {"rejected", "  by a failed observation"},
                                                         {"ast", "almost surely"},
                                                         {"past", "in finite expected time"},
                                                         {"expected_time", "expected time"},
                                                         {"time_threshold", "expected time"},
                                                         {"terminating_time", "time of terminating runs"},
                                                         {"terminating_time_threshold", "time of terminating runs"},
                                                         {"conditional_time", "time given termination"},
                                                         {"expected_cost", "expected cost"},
                                                         {"expected_time_at_least", "expected time is at least"},
                                                         {"expected_cost_at_least", "expected cost is at least"},
                                                         {"remainder", "any other value"},
                                                         {"variance", "variance of the time"},
                                                         {"within", "probability of a time"},
                                                         {"mean", "mean, given that it returns"},
                                                         {"almost_surely", "almost surely"},
                                                         {"almost_never", "almost never"},
                                                         {"ending", "ends in time"},
                                                         {"violation", "fails an observe"}};
  const std::string& key = finding.key;
  if (finding.outcome) {
    const bool compares = expression.find_first_of("<=>") != std::string::npos && !expression.ends_with(']');
    return (compares ? "(" + expression + ")" : expression) + " = " + finding.outcome->str();
  }
  if (key.starts_with("moments:") || key == "variance") {
    if (is_zero(all.number("probability"))) return "";
    if (key != "variance") return "moment " + key.substr(key.find(':') + 1) + " of the time";
  }
  if (finding.threshold) return labels.at(key) + " " + finding.threshold->str();

  if (!expression.empty() && key == "returned") return "it returns";
  if (!expression.empty() && key == "rejected") return is_zero(*finding.number()) ? "" : "an observation fails";
  if ((key == "terminating_time" || key == "conditional_time") && all.verdict("ast") == Verdict::yes) return "";

  const bool may_be_undefined =
      key == "conditional_time" || (key == "mean" && !all.find("remainder")) || all.find("violation");
  return may_be_undefined && !finding.is_known() ? "" : labels.at(key);
}

// These have forms of their own, and are null where they are proved not to exist.
bool add_quantile_or_tail(Report& report, const proofs::Finding& finding, const proofs::Findings& all) {
  const int digits = report.digits();
  if (finding.key == "quantile") {
    const auto* exact = std::get_if<Exact>(finding.number());
    const Integer time = exact ? exact->rational->floor() : 0;
    report.json()["quantile"] = !finding.is_known() ? Json("undecided")
                                : !exact            ? Json()
                                : time.small()      ? Json(*time.small())
                                                    : Json(time.str());
    report.row("quantile " + finding.threshold->bound.str(), exact                ? time.str()
                                                             : finding.is_known() ? "none: no time has that probability"
                                                                                  : "unknown");
  } else if (finding.key == "tail" && all.verdict("tail") == Verdict::yes) {
    const Number factor = all.number("tail:factor"), rate = all.number("tail:rate");
    report.json()["tail"] = {{"factor", json_of(factor, digits)}, {"rate", json_of(rate, digits)}};
    // Rounded up, they are still a bound. The rate needs enough digits to stay below 1.
    const auto above = [](const Number& number) {
      return decimals(number, 4 + static_cast<int>(std::get<Exact>(number).rational->denominator().bits() / 3)).upper;
    };
    report.row("more than n steps", "at most " + above(factor) + " * " + above(rate) + "^n, given termination");
  } else if (finding.key == "tail") {
    report.json()["tail"] = finding.is_known() ? Json() : Json("undecided");
    report.row("more than n steps", finding.is_known() ? "no bound with a rate below 1" : "unknown");
  }
  return finding.key == "quantile" || finding.key.starts_with("tail");
}

}  // namespace

// A number up to 64 bits, with a sign or without, and otherwise a string.
static Json outcome_json(const Integer& value) {
  if (value.small()) return *value.small();
  return value.sign() > 0 && value.bits() == 64 ? Json(fmpz_get_ui(value.get())) : Json(value.str());
}

void add_findings(Report& report, const proofs::Findings& findings, bool wants_exact, const std::string& expression) {
  const int digits = report.digits();
  if (!expression.empty()) report.json()["outcomes"] = Json::array();
  for (const proofs::Finding& finding : findings) {
    if (add_quantile_or_tail(report, finding, findings)) continue;
    const Number* number = finding.number();
    const char* verdict = number ? "" : name_of(std::get<Verdict>(finding.value));
    if (finding.outcome) {
      report.json()["outcomes"].push_back(
          {{"value", outcome_json(*finding.outcome)}, {"probability", json_of(*number, digits)}});
    } else if (finding.key.starts_with("moments:")) {
      report.json()["moments"].push_back(json_of(*number, digits));
    } else {
      report.json()[finding.key] = number ? json_of(*number, digits) : Json(verdict);
    }

    const std::string label = row_label(finding, findings, expression);
    if (label.empty()) continue;
    const bool is_short = number && enclosure_of(*number) && !enclosure_of(*number)->has_digits(digits);
    report.row(label, (number ? text_of(*number, digits) : verdict) + (is_short ? " (fewer digits than asked)" : ""));
    if (wants_exact && number && std::holds_alternative<Enclosure>(*number))
      report.row("", "its exact value is beyond the limits");
  }
}

void add_gaps(Report& report, const std::vector<std::string>& gaps, const std::string& label) {
  report.json()["not_covered"] = gaps;
  for (const std::string& gap : gaps) report.row(label, gap);
}

}  // namespace surely::render
