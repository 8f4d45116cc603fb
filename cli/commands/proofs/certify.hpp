// --certificate and --proof, for the commands that take them.
#pragma once

#include "cli/frame/invocation.hpp"
#include "proofs/certificate/pruning.hpp"

namespace surely::proofs {

namespace option {
inline const Option certificate =
    Option::output("certificate", "FILE", "write a certificate that surely-verify checks");
inline const Option proof = Option::output("proof", "FILE.tex", "write the proof as a LaTeX document");
inline const Option fragment{"fragment", "", "with --proof: leave out the preamble, for \\input"};
}  // namespace option

bool is_wanted(const Arguments& arguments);

// With the question that the options ask, and no proof yet.
Certificate blank_certificate(const Arguments& arguments, const Source& model, const std::string& command);

// The verdicts and numbers of an answer.
std::vector<Claim> claims_of(const Json& answer);

struct Survey;
// Writes the files that the options name, and adds to the report what they leave out.
void publish(Invocation& call, Report& report, const SharedSource& model, const Certificate& certificate,
             const std::vector<std::string>& gaps, const Survey* survey = nullptr);

// Answers a question about a recursive model. `answer` gets a certificate with one proof to fill in, or null. If the
// methods that leave witnesses do not settle the question, it is called again without one, and the gain is not covered.
Report certified(Invocation& call, const SharedSource& model, const std::string& command,
                 const std::function<Report(Certificate*)>& answer);

void certify_deadline(Invocation& call, Report& report, const SharedSource& model, const delays::Scheduler& scheduler,
                      std::optional<delays::Optimality> optimality);

}  // namespace surely::proofs
