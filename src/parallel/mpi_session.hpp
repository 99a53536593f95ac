#pragma once

#include <string>

namespace rarefy {

/// Initialises and finalises MPI, for a program that owns it.
class MpiSession {
 public:
  /// A process that is `alone`, with no launcher, skips Open MPI's daemon and its search for a
  /// network, which take most of a second.
  explicit MpiSession(bool alone);
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();

  /// Ends every rank at once.
  static void abort(int exit_code);

  /// Needs no session.
  static std::string library_version();
};

}  // namespace rarefy
