// Searches a catalogue problem with Gecode, and prints its counts and time as JSON.
//
// gecode PROBLEM ENCODING SIDE COPY_DISTANCE SOLUTION_LIMIT NODE_LIMIT
//
// ENCODING is booleans or counts for model `c`, and channel or distinct for `alldiff-c`.
// SIDE, 0 or 1, picks between equivalent side constraints. A limit of 0 is none.
#include <chrono>
#include <cstdio>
#include <gecode/search.hh>
#include <memory>

#include "problems.hpp"

static void post(Problem& problem, Permutations& p, const std::string& text, bool side) {
  const std::string name = text.substr(0, text.find(':'));
  int n = 0, m = 0;
  if (std::sscanf(text.c_str() + name.size(), ":%d,%d", &n, &m) < 1 || n < 2)
    throw std::invalid_argument("no usable size in " + text);
  if (name == "langford") problem.langford(p, n, m);
  else if (name == "sport") problem.sport(p, n);
  else if (name == "qg3" || name == "qg4") problem.quasigroup(p, n, name == "qg4", side);
  else if (name == "golomb") problem.golomb(p, n, m);
  else if (name == "magic") problem.magic(p, n);
  else if (name == "queens") problem.queens(p, n);
  else if (name == "all-interval") problem.all_interval(p, n, side);
  else if (name == "costas") problem.costas(p, n, side);
  else throw std::invalid_argument("unknown problem " + text);
  p.branch();
}

int main(int argc, char** argv) try {
  if (argc != 7) throw std::invalid_argument("give PROBLEM ENCODING SIDE COPY_DISTANCE SOLUTION_LIMIT NODE_LIMIT");
  const unsigned long solution_limit = std::stoul(argv[5]), node_limit = std::stoul(argv[6]);
  Search::NodeStop stop(node_limit);
  Search::Options options;
  options.c_d = std::stoul(argv[4]);
  if (node_limit > 0) options.stop = &stop;

  Shape shape;
  Problem problem;
  Permutations permutations(problem, shape, argv[2]);
  post(problem, permutations, argv[1], std::stoi(argv[3]) != 0);

  const auto start = std::chrono::steady_clock::now();
  DFS<Problem> search(&problem, options);
  unsigned long solutions = 0;
  while (std::unique_ptr<Problem>(search.next()))
    if (++solutions == solution_limit) break;
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  std::printf("{\"solutions\": %lu, \"fails\": %lu, \"nodes\": %lu, \"seconds\": %f, \"complete\": %s, "
              "\"version\": \"" GECODE_VERSION "\"}\n",
              solutions, search.statistics().fail, search.statistics().node, seconds.count(),
              search.stopped() ? "false" : "true");
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
