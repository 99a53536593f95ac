#pragma once

#include <stdexcept>

namespace rarefy {

/// Base of the errors that every rank of a communicator throws together, with the same message.
/// Any other exception may be local to one rank; the caller should then abort the job.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad deck, option or checkpoint. Nothing was changed.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A run failed. What it had written is intact.
class RunError : public Error {
 public:
  using Error::Error;
};

}  // namespace rarefy
