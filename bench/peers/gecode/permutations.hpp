// The ways to post birook's models `c` and `alldiff-c` with Gecode's own constraints.
#pragma once

#include <gecode/int.hh>
#include <stdexcept>
#include <string>

#include "sticky.hpp"

// Primal variables over common values, in one or more permutations. Used only while a model is posted.
class Permutations {
  Gecode::Space& home;
  Shape& shape;
  std::string encoding;
  std::vector<Gecode::IntVarArgs> duals;
  std::vector<Gecode::BoolVarArgs> indicators;

 public:
  Gecode::IntVarArgs x;

  Permutations(Gecode::Space& home, Shape& shape, std::string encoding)
      : home(home), shape(shape), encoding(std::move(encoding)) {}

  void declare(int count, int first_value, int last_value) {
    shape.first_value = first_value;
    shape.values = last_value - first_value + 1;
    x = Gecode::IntVarArgs(home, count, first_value, last_value);
    indicators.resize(count);
  }

  // One Boolean for each value of a primal variable.
  const Gecode::BoolVarArgs& takes(int primal) {
    if (indicators[primal].size() == 0) {
      indicators[primal] = Gecode::BoolVarArgs(home, shape.values, 0, 1);
      channel(home, indicators[primal], x[primal], shape.first_value);
    }
    return indicators[primal];
  }

  // Posts a permutation of the variables `start`, `start + step`, and so on.
  void post(int start, int step = 1, bool branch_on_duals = true) {
    using namespace Gecode;
    const int size = shape.values, first = shape.first_value;
    const IntVarArgs vars = x.slice(start, step, size);
    IntVarArgs dual;
    if (encoding == "booleans") {
      dual = IntVarArgs(home, size, 0, size - 1);
      for (int value = 0; value < size; value++) {
        BoolVarArgs column;
        for (int i = 0; i < size; i++) column << takes(start + i * step)[value];
        channel(home, column, dual[value]);
      }
    } else if (encoding == "counts") {
      distinct(home, vars, IPL_VAL);
      for (int value = first; value < first + size; value++) count(home, vars, value, IRT_GQ, 1);
    } else if (encoding == "channel") {
      dual = IntVarArgs(home, size, 0, size - 1);
      channel(home, vars, first, dual, 0, IPL_DOM);
    } else if (encoding == "distinct") {
      distinct(home, vars, IPL_DOM);
    } else {
      throw std::invalid_argument("unknown encoding " + encoding);
    }
    if (!branch_on_duals) return;
    auto& members = shape.mappings.emplace_back();
    for (int i = 0; i < size; i++) members.push_back(start + i * step);
    if (dual.size() > 0) duals.push_back(dual);
  }

  void branch() {
    Gecode::IntVarArgs by_value;
    for (int value = 0; value < shape.values; value++)
      for (const auto& mapping : duals) by_value << mapping[value];
    if (!home.failed()) new (home) Sticky(home, shape, x, by_value);
  }
};
