#pragma once

#include <memory>

#include "collision/tables.hpp"
#include "simd/pack.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

enum class KernelKind { factored, dense };

/// Evaluates the quadratic term Q(c, c) at scale 1, on Hermite coefficients. It conserves mass,
/// momentum and energy. `apply` is thread-safe.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Any order up to that of the tables, which are not rebuilt.
  virtual void set_order(int order) = 0;
  virtual void apply(const Pack* c, Pack* q) const = 0;
  virtual void apply(const double* c, double* q) const = 0;
  /// Multiplies and multiply-adds that one point takes.
  [[nodiscard]] virtual double operations() const = 0;
};

/// O(N^7). The tables must outlive the kernel. Every input must have the symmetry.
std::unique_ptr<Kernel> make_factored_kernel(const CollisionTables& tables,
                                             const Symmetry& symmetry = {});

/// The direct contraction, O(N^9).
std::unique_ptr<Kernel> make_dense_kernel(const CollisionTables& tables);
double dense_tensor_bytes(int order);

}  // namespace rarefy
