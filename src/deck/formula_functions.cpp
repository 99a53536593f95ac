#include "deck/formula_functions.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <variant>

namespace rarefy {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using Variadic = double (*)(const double*, int);
using Functions = std::map<std::string, std::variant<Unary, Binary, Variadic>>;

// A NaN among the arguments comes out, so that the checks on the result see it.
template <bool Largest>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int i = 1; i < count; ++i) {
    if (std::isnan(values[i]) || (Largest ? values[i] > best : values[i] < best)) best = values[i];
  }
  return best;
}

double sum(const double* values, int count) { return std::accumulate(values, values + count, 0.0); }
double sign(double x) { return x > 0 ? 1 : (x < 0 ? -1 : x); }

// With the sign of the divisor, so that mod(x, 1) is periodic.
double modulo(double x, double period) {
  const double rest = std::fmod(x, period);
  return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

const Functions& reserved_functions() {
  static const Functions functions{
      {"sin", +[](double x) { return std::sin(x); }},
      {"cos", +[](double x) { return std::cos(x); }},
      {"tan", +[](double x) { return std::tan(x); }},
      {"asin", +[](double x) { return std::asin(x); }},
      {"acos", +[](double x) { return std::acos(x); }},
      {"atan", +[](double x) { return std::atan(x); }},
      {"atan2", +[](double y, double x) { return std::atan2(y, x); }},
      {"sinh", +[](double x) { return std::sinh(x); }},
      {"cosh", +[](double x) { return std::cosh(x); }},
      {"tanh", +[](double x) { return std::tanh(x); }},
      {"asinh", +[](double x) { return std::asinh(x); }},
      {"acosh", +[](double x) { return std::acosh(x); }},
      {"atanh", +[](double x) { return std::atanh(x); }},
      {"exp", +[](double x) { return std::exp(x); }},
      {"log", +[](double x) { return std::log(x); }},
      {"ln", +[](double x) { return std::log(x); }},
      {"log2", +[](double x) { return std::log2(x); }},
      {"log10", +[](double x) { return std::log10(x); }},
      {"sqrt", +[](double x) { return std::sqrt(x); }},
      {"pow", +[](double x, double y) { return std::pow(x, y); }},
      {"abs", +[](double x) { return std::abs(x); }},
      {"sign", sign},
      {"floor", +[](double x) { return std::floor(x); }},
      {"ceil", +[](double x) { return std::ceil(x); }},
      {"rint", +[](double x) { return std::floor(x + 0.5); }},
      {"erf", +[](double x) { return std::erf(x); }},
      {"erfc", +[](double x) { return std::erfc(x); }},
      {"min", extreme<false>},
      {"max", extreme<true>},
      {"sum", sum},
      {"avg", +[](const double* values, int count) { return sum(values, count) / count; }}};
  return functions;
}

const Functions& all_functions() {
  static const Functions functions = [] {
    Functions all{{"sec", +[](double x) { return 1 / std::cos(x); }},
                  {"csc", +[](double x) { return 1 / std::sin(x); }},
                  {"cot", +[](double x) { return 1 / std::tan(x); }},
                  {"sech", +[](double x) { return 1 / std::cosh(x); }},
                  {"csch", +[](double x) { return 1 / std::sinh(x); }},
                  {"coth", +[](double x) { return 1 / std::tanh(x); }},
                  {"expm1", +[](double x) { return std::expm1(x); }},
                  {"log1p", +[](double x) { return std::log1p(x); }},
                  {"cbrt", +[](double x) { return std::cbrt(x); }},
                  {"hypot", +[](double x, double y) { return std::hypot(x, y); }},
                  {"round", +[](double x) { return std::round(x); }},
                  {"trunc", +[](double x) { return std::trunc(x); }},
                  {"gamma", +[](double x) { return std::tgamma(x); }},
                  {"heaviside", +[](double x) { return (1 + sign(x)) / 2; }},
                  {"mod", modulo}};
    all.insert(reserved_functions().begin(), reserved_functions().end());
    return all;
  }();
  return functions;
}

}  // namespace

const std::vector<std::string>& function_names() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> list;
    for (const auto& function : all_functions()) list.push_back(function.first);
    return list;
  }();
  return names;
}

bool is_reserved_name(const std::string& name) {
  return name == "x" || name == "y" || name == "z" || name == "t" || name == "pi" ||
         reserved_functions().contains(name);
}

bool define_function(const std::string& name, mu::Parser& parser) {
  const auto found = all_functions().find(name);
  if (found == all_functions().end()) return false;
  std::visit([&](auto function) { parser.DefineFun(name, function); }, found->second);
  return true;
}

}  // namespace rarefy
