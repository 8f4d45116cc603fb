// Writes a proof for people to read. It first checks the certificate, so that it shows nothing that does not follow.
#pragma once

#include "proofs/certificate/certificate.hpp"

namespace surely::proofs {

// A picture of a survey. It is approximate, and no part of the proof.
struct Chart {
  struct Axis {
    std::string label;  // a formula; empty for an axis that is not drawn
    double from = 0, to = 1;
  };
  struct Shape {
    enum Kind { area, line, dashed, marker } kind;  // a marker is a dot at each point
    std::size_t piece;                              // gives the colour; no_index for black
    std::vector<std::array<double, 2>> points;
  };

  Axis x, y;
  std::vector<Shape> shapes;
};

// The whole answer of `curve` or `regions`, of which a certificate covers only samples. Formulas are as SymPy reads
// them.
struct Survey {
  struct Piece {
    std::string condition, answer, function;  // the answer is plain text; the last two may be empty
    std::optional<delays::Scheduler> scheduler;
    Verdict holds = Verdict::undecided;  // about the question's threshold, if the answer is empty
  };
  struct Definition {
    std::string name, exact, approximate;
  };

  std::string domain;  // a condition
  std::vector<Piece> pieces;
  std::vector<Definition> definitions;
  bool by_boxes = false;
  Chart chart;
};

// A fragment needs the package amsmath, and tikz if it has a chart. A survey is given exactly for such a question.
std::string latex_of(const SharedSource& model, const Certificate& certificate, const Survey* survey, bool is_fragment);

}  // namespace surely::proofs
