// The catalogue's problems, with the same variables in the same order and the same pruning.
#pragma once

#include <cstdlib>
#include <gecode/int.hh>

#include "permutations.hpp"

using namespace Gecode;

class Problem : public Space {
  // Kept only for the constraints that are posted during search.
  IntVarArray cells;

  // `tables` picks the second of two equivalent ways to post the side constraints, where there are two.
  void differences(const IntVarArgs& z, const IntVarArgs& x, int gap, bool absolute, bool tables) {
    const int n = x.size();
    TupleSet rows(3);
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) rows.add({a, b, absolute ? std::abs(b - a) : b - a});
    rows.finalize();
    for (int i = 0; i < z.size(); i++) {
      if (tables) {
        extensional(*this, {x[i], x[i + gap], z[i]}, rows);
        continue;
      }
      const IntVar difference = absolute ? IntVar(*this, 1 - n, n - 1) : z[i];
      linear(*this, {1, -1, -1}, IntVarArgs{x[i + gap], x[i], difference}, IRT_EQ, 0, IPL_DOM);
      if (absolute) abs(*this, difference, z[i], IPL_DOM);
    }
  }

  // Each team is among `slots` once or twice: it has two seats, and only second seats may stay empty.
  // Gecode's own `count` is no faster, and at IPL_DOM it does not give the fail counts of GAC.
  void seat(const IntVarArgs& slots, int teams) {
    IntArgs team_of_seat;
    for (int seat = 0; seat < 2 * teams; seat++) team_of_seat << seat % teams;
    const IntVarArgs seats(*this, slots.size(), 0, 2 * teams - 1);
    for (int i = 0; i < slots.size(); i++) element(*this, team_of_seat, seats[i], slots[i]);
    distinct(*this, seats + IntVarArgs(*this, 2 * teams - slots.size(), teams, 2 * teams - 1), IPL_DOM);
  }

 public:
  Problem() = default;
  Problem(Problem& other) : Space(other) { cells.update(*this, other.cells); }
  Space* copy() override { return new Problem(*this); }

  void langford(Permutations& p, int copies, int digits) {
    p.declare(copies * digits, 0, copies * digits - 1);
    for (int i = 0; i < copies * digits; i++)
      if (i % copies > 0) linear(*this, {1, -1}, IntVarArgs{p.x[i], p.x[i - 1]}, IRT_EQ, i / copies + 2, IPL_DOM);
    p.post(0);
  }

  void sport(Permutations& p, int teams) {
    if (teams % 2 == 1) throw std::invalid_argument("this peer schedules an even number of teams");
    p.declare(teams * (teams - 1), 0, teams - 1);
    TupleSet pairs(3);
    int game_count = 0;
    for (int home = 0; home < teams; home++)
      for (int away = home + 1; away < teams; away++) pairs.add({home, away, game_count++});
    pairs.finalize();
    const IntVarArgs games(*this, game_count, 0, game_count - 1);
    for (int i = 0; i < game_count; i++) extensional(*this, {p.x[2 * i], p.x[2 * i + 1], games[i]}, pairs);
    distinct(*this, games, IPL_DOM);
    for (int slot = 0; slot < teams; slot += 2) seat(p.x.slice(slot, teams) + p.x.slice(slot + 1, teams), teams);
    for (int week = 0; week < teams - 1; week++) p.post(week * teams);
  }

  // The identity is posted as clauses, or as an element constraint once one of its two indexes is fixed.
  void quasigroup(Permutations& p, int n, bool swapped, bool clauses) {
    p.declare(n * n, 0, n - 1);
    if (!clauses) cells = IntVarArray(*this, p.x);
    for (int a = 0; a < n; a++) {
      rel(*this, p.x[a * n + a], IRT_EQ, a);
      rel(*this, p.x[a * n + n - 1], IRT_GQ, a - 1);
      p.post(a * n, 1, false);
      p.post(a, n);
    }
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++) {
        const int u = swapped ? b * n + a : a * n + b, w = swapped ? a * n + b : b * n + a;
        if (a == b) continue;
        if (clauses) {
          for (int cell = 0; cell < n * n; cell++)
            clause(*this, BOT_OR, {p.takes(cell)[a]}, {p.takes(u)[cell / n], p.takes(w)[cell % n]}, 1);
          continue;
        }
        const auto once_fixed = [&](int fixed, int other, int stride, int step) {
          wait(*this, p.x[fixed], [=](Space& home) {
            IntVarArray& x = static_cast<Problem&>(home).cells;
            element(home, x.slice(x[fixed].val() * stride, step, n), x[other], a, IPL_DOM);
          });
        };
        once_fixed(u, w, n, 1);
        once_fixed(w, u, 1, n);
      }
  }

  void golomb(Permutations& p, int n, int length) {
    if (n * (n - 1) / 2 > length) throw std::invalid_argument("the ruler is too short");
    p.declare(length + 1, 0, length);
    const IntVarArgs marks(*this, n, 0, length);
    rel(*this, marks[0], IRT_EQ, 0);
    rel(*this, marks[n - 1], IRT_EQ, length);
    rel(*this, marks, IRT_LE);
    int next = 0;
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++)
        linear(*this, {1, -1, -1}, IntVarArgs{marks[j], marks[i], p.x[next++]}, IRT_EQ, 0, IPL_BND);
    rel(*this, p.x.slice(next), IRT_LE);  // The dummy variables.
    p.post(0);
  }

  void magic(Permutations& p, int n) {
    p.declare(n * n, 1, n * n);
    const auto line = [&](int start, int step) {
      linear(*this, p.x.slice(start, step, n), IRT_EQ, n * (n * n + 1) / 2, IPL_BND);
    };
    for (int i = 0; i < n; i++) line(i * n, 1), line(i, n);
    line(0, n + 1);
    line(n - 1, n - 1);
    rel(*this, p.x[0], IRT_LE, p.x[n - 1]);
    rel(*this, p.x[0], IRT_LE, p.x[n * n - 1]);
    rel(*this, p.x[n - 1], IRT_LE, p.x[n * n - n]);
    p.post(0);
  }

  void queens(Permutations& p, int n) {
    p.declare(n, 0, n - 1);
    for (int slope : {1, -1}) distinct(*this, IntArgs::create(n, 0, slope), p.x, IPL_VAL);
    p.post(0);
  }

  void all_interval(Permutations& p, int n, bool tables) {
    p.declare(n, 0, n - 1);
    const IntVarArgs intervals(*this, n - 1, 1, n - 1);
    differences(intervals, p.x, 1, true, tables);
    distinct(*this, intervals, IPL_DOM);
    p.post(0);
  }

  void costas(Permutations& p, int n, bool tables) {
    p.declare(n, 0, n - 1);
    for (int gap = 1; gap <= n - 2; gap++) {
      const IntVarArgs vectors(*this, n - gap, 1 - n, n - 1);
      rel(*this, vectors, IRT_NQ, 0);
      differences(vectors, p.x, gap, false, tables);
      distinct(*this, vectors, IPL_VAL);
    }
    p.post(0);
  }
};
