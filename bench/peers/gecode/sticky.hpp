// birook's `sd-pd` as a Gecode brancher, so that both solvers search the same tree.
#pragma once

#include <algorithm>
#include <climits>
#include <gecode/int.hh>
#include <vector>

// Where the mappings whose duals may be branched on lie among the primal variables.
struct Shape {
  int first_value = 0;
  int values = 0;
  std::vector<std::vector<int>> mappings;
};

// Takes the smallest domain in either view, primal first, and stays with that variable until it is fixed.
// `duals` is ordered by value, then mapping. If it is empty, their sizes are counted from the primal domains.
class Sticky : public Gecode::Brancher {
  using View = Gecode::Int::IntView;
  using Views = Gecode::ViewArray<View>;
  static constexpr int NONE = -1;

  struct Branch : Gecode::Choice {
    int primal, value, dual;
    Branch(const Sticky& brancher, int primal, int value, int dual)
        : Choice(brancher, 2), primal(primal), value(value), dual(dual) {}
  };

  const Shape& shape;
  Views primals, duals;
  mutable int first_unfixed = 0;
  int last_primal = NONE, last_dual = NONE;

  int mapping_count() const { return static_cast<int>(shape.mappings.size()); }

  Branch* on_primal(int primal) const { return new Branch(*this, primal, primals[primal].min(), NONE); }

  // Null if the dual variable is fixed.
  Branch* on_dual(int dual) const {
    const int value = shape.first_value + dual / mapping_count();
    for (int primal : shape.mappings[dual % mapping_count()])
      if (primals[primal].in(value))
        return primals[primal].assigned() ? nullptr : new Branch(*this, primal, value, dual);
    return nullptr;
  }

  // The first unfixed dual variable of the least size, if that is below `least`.
  int smallest_dual(unsigned least) const {
    static std::vector<unsigned> counted;
    if (duals.size() == 0) {
      counted.assign(shape.values * mapping_count(), 0);
      for (int mapping = 0; mapping < mapping_count(); mapping++)
        for (int primal : shape.mappings[mapping])
          for (Gecode::Int::ViewValues<View> value(primals[primal]); value(); ++value)
            counted[(value.val() - shape.first_value) * mapping_count() + mapping]++;
    }
    int best = NONE;
    for (int dual = 0; dual < shape.values * mapping_count() && least > 2; dual++) {
      const unsigned size = duals.size() == 0 ? counted[dual] : duals[dual].size();
      if (size > 1 && size < least) least = size, best = dual;
    }
    return best;
  }

 public:
  Sticky(Gecode::Home home, const Shape& shape, const Gecode::IntVarArgs& x, const Gecode::IntVarArgs& d)
      : Brancher(home), shape(shape), primals(home, x), duals(home, d) {}

  Sticky(Gecode::Space& home, Sticky& other)
      : Brancher(home, other), shape(other.shape), first_unfixed(other.first_unfixed),
        last_primal(other.last_primal), last_dual(other.last_dual) {
    primals.update(home, other.primals);
    duals.update(home, other.duals);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) Sticky(home, *this); }

  bool status(const Gecode::Space&) const override {
    while (first_unfixed < primals.size() && primals[first_unfixed].assigned()) first_unfixed++;
    return first_unfixed < primals.size();
  }

  const Gecode::Choice* choice(Gecode::Space&) override {
    if (last_dual != NONE) {
      if (Branch* branch = on_dual(last_dual)) return branch;
    } else if (last_primal != NONE && !primals[last_primal].assigned()) {
      return on_primal(last_primal);
    }
    int best = NONE;
    unsigned least = UINT_MAX;
    for (int primal = first_unfixed; primal < primals.size() && least > 2; primal++)
      if (const unsigned size = primals[primal].size(); size > 1 && size < least) least = size, best = primal;
    const int dual = least > 2 ? smallest_dual(least) : NONE;
    return dual == NONE ? on_primal(best) : on_dual(dual);
  }

  const Gecode::Choice* choice(const Gecode::Space&, Gecode::Archive&) override {
    throw Gecode::Exception("Sticky", "choices are not archived");
  }

  Gecode::ExecStatus commit(Gecode::Space& home, const Gecode::Choice& choice, unsigned side) override {
    const auto& branch = static_cast<const Branch&>(choice);
    last_primal = branch.primal;
    last_dual = branch.dual;
    View view = primals[branch.primal];
    const auto event = side == 0 ? view.eq(home, branch.value) : view.nq(home, branch.value);
    return Gecode::me_failed(event) ? Gecode::ES_FAILED : Gecode::ES_OK;
  }
};
