#pragma once

#include <mpi.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace rarefy {

using Shape = std::vector<Index>;

/// A rectangular part of a dataset.
struct Box {
  Shape start;
  Shape count;
};

/// An HDF5 file, with datasets and attributes at its root. A failure throws a std::runtime_error
/// that names the file and gives HDF5's reason: a SystemFault if the content is not to blame.
class Hdf5File {
 public:
  static Hdf5File create(const Path& path);
  static Hdf5File open(const Path& path);

  /// Opens a file that exists, for writing by all ranks through MPI-IO. Needs a parallel HDF5. This
  /// and all that is then done to the file are collective.
  Hdf5File(const Path& path, MPI_Comm ranks, MPI_Info hints);

  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();
  /// Unlike the destructor, reports what could not be written.
  void close();

  // T is double, int, std::int64_t or std::uint64_t. One value is stored as a scalar.
  template <class T>
  void write_attribute(const std::string& name, std::span<const T> values);
  template <class T>
  void read_attribute(const std::string& name, std::span<T> values) const;

  void label(const std::string& name, const std::string& attribute, const std::string& text);

  // Small datasets, whole. T is double or int, or for writing std::uint8_t.
  template <class T>
  void write_array(const std::string& name, const Shape& shape, const std::vector<T>& values);
  template <class T>
  [[nodiscard]] std::vector<T> read_array(const std::string& name) const;
  void write_text(const std::string& name, const std::string& text);
  [[nodiscard]] std::string read_text(const std::string& name) const;

  /// Makes a dataset of doubles without writing to it. Returns the byte of the file from which its
  /// values are to follow one another, in C's order.
  [[nodiscard]] Index allocate(const std::string& name, const Shape& shape);
  /// Makes a dataset that takes no space, and shows these entries of the last axis of another. With
  /// one entry, that axis is left out.
  void add_view(const std::string& name, const std::string& source, const std::vector<int>& entries,
                int row_axes = 1);
  /// For a file of all ranks; one with nothing to write gives a box without axes. Returns whether
  /// HDF5 reports a collective transfer.
  [[nodiscard]] bool write_collectively(const std::string& name, const Box& box,
                                        const double* values);
  [[nodiscard]] MPI_File mpi_handle() const;
  /// For a file of all ranks, returns once it is on the disk.
  void flush();
  /// Converts from any stored type of number, compressed or not.
  void read_box(const std::string& name, const Box& box, double* values) const;

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] Shape shape(const std::string& name) const;

  // What other programs say about their datasets. An absent attribute gives an empty result.
  struct AxisName {
    std::string label;  ///< that of the axis, or the path of its dimension scale
    bool has_coordinates = false;
  };
  [[nodiscard]] std::vector<AxisName> axis_names(const std::string& name) const;
  [[nodiscard]] bool has_attribute(const std::string& name, const std::string& attribute) const;
  [[nodiscard]] std::vector<double> numbers_of(const std::string& name,
                                               const std::string& attribute) const;
  [[nodiscard]] std::string text_of(const std::string& name, const std::string& attribute) const;
  [[nodiscard]] std::optional<double> fill_value(const std::string& name) const;
  [[nodiscard]] int value_bytes(const std::string& name) const;

 private:
  enum class Mode { create, read };
  Hdf5File(const Path& path, Mode mode);

  std::string name_;
  std::int64_t id_ = -1;
};

std::string hdf5_version();
/// Whether it has the MPI-IO driver.
bool hdf5_is_parallel();

/// After a failed write, HDF5's exit handler can crash on the file that it could not close. A
/// program that closes its own files may turn the handler off, before any HDF5 or MPI call.
void skip_hdf5_exit_handler();

}  // namespace rarefy
