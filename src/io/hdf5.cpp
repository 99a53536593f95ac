#include "io/hdf5.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "support/system_fault.hpp"

namespace rarefy {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

constexpr hssize_t largest_small_dataset = 1 << 26;

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

// One operation on a file. While it lives HDF5 prints nothing, and failures become exceptions.
class Operation {
 public:
  Operation(const std::string& file, const char* verb, const std::string& object = "")
      : what_(fmt::format("cannot {} {}{}{}", verb, object, object.empty() ? "" : " in ", file)) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Operation(const Operation&) = delete;
  Operation& operator=(const Operation&) = delete;
  ~Operation() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

  [[noreturn]] void fail(const std::string& reason) const {
    throw std::runtime_error(fmt::format("{}: {}", what_, reason));
  }

  void check(std::int64_t status) const {
    if (status >= 0) return;
    struct Cause {
      std::string deepest;
      bool system = false;
    } cause;
    // HDF5's file drivers quote errno whenever a system call fails.
    const auto note = [](unsigned depth, const H5E_error2_t* error, void* data) -> herr_t {
      Cause& found = *static_cast<Cause*>(data);
      const std::string text = error->desc != nullptr ? error->desc : "";
      if (depth == 0) found.deepest = text;
      found.system =
          found.system || text.find("errno = ") != std::string::npos ||
          text.find("allocation failed") != std::string::npos ||
          (depth == 0 && (error->min_num == H5E_NOSPACE || error->min_num == H5E_CANTALLOC));
      return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note, &cause);
    std::erase(cause.deepest, '\n');
    if (cause.system) throw SystemFault(fmt::format("{}: {}", what_, cause.deepest));
    fail(cause.deepest);
  }

  [[nodiscard]] Handle own(hid_t id) const {
    check(id);
    return Handle(id);
  }

  // A scalar if the shape has no axes.
  [[nodiscard]] Handle space(const Shape& shape) const {
    const std::vector<hsize_t> sides(shape.begin(), shape.end());
    return own(H5Screate_simple(static_cast<int>(sides.size()), sides.data(), nullptr));
  }

  [[nodiscard]] Handle dataset(hid_t file, const std::string& name) const {
    return own(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  }

  // A box without axes selects nothing.
  [[nodiscard]] Handle selection(hid_t dataset, const Box& box) const {
    Handle in_file = own(H5Dget_space(dataset));
    const std::vector<hsize_t> start(box.start.begin(), box.start.end());
    const std::vector<hsize_t> count(box.count.begin(), box.count.end());
    check(count.empty() ? H5Sselect_none(in_file)
                        : H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr,
                                              count.data(), nullptr));
    return in_file;
  }

  [[nodiscard]] Handle attribute(hid_t file, const std::string& object,
                                 const std::string& name) const {
    return own(H5Aopen_by_name(file, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  }

  [[nodiscard]] Handle new_dataset(hid_t file, const std::string& name, hid_t type,
                                   const Shape& shape) const {
    const Handle properties = own(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_layout(properties, H5D_CONTIGUOUS));
    check(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
    check(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
    check(H5Pset_obj_track_times(properties, false));
    return own(
        H5Dcreate2(file, name.c_str(), type, space(shape), H5P_DEFAULT, properties, H5P_DEFAULT));
  }

 private:
  std::string what_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

template <class T>
hid_t type_of() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, int>) return H5T_NATIVE_INT;
  if constexpr (std::is_same_v<T, std::uint8_t>) return H5T_NATIVE_UINT8;
  return std::is_signed_v<T> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
}

}  // namespace

Hdf5File::Hdf5File(const Path& path, Mode mode) : name_(path.string()) {
  const Operation op(name_, mode == Mode::read ? "read" : "write");
  const Handle access = op.own(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // A file is whole before it gets its name, and cluster file systems often have no locks.
  op.check(H5Pset_file_locking(access, false, true));
#endif
  if (mode == Mode::create) {
    // The 1.8 format is the oldest that keeps checksums of its own structures; views need 1.10.
    op.check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110));
    id_ = H5Fcreate(name_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
  } else {
    id_ = H5Fopen(name_.c_str(), H5F_ACC_RDONLY, access);
  }
  op.check(id_);
}

Hdf5File Hdf5File::create(const Path& path) { return {path, Mode::create}; }
Hdf5File Hdf5File::open(const Path& path) { return {path, Mode::read}; }

Hdf5File::~Hdf5File() {
  if (id_ < 0) return;
  const Operation quiet(name_, "close");
  H5Fclose(id_);
}

void Hdf5File::close() {
  const Operation op(name_, "write");
  op.check(H5Fclose(std::exchange(id_, -1)));
}

template <class T>
void Hdf5File::write_attribute(const std::string& name, std::span<const T> values) {
  const Operation op(name_, "write", name);
  const Handle space = op.space(values.size() == 1 ? Shape{} : Shape{std::ssize(values)});
  const Handle attribute =
      op.own(H5Acreate2(id_, name.c_str(), type_of<T>(), space, H5P_DEFAULT, H5P_DEFAULT));
  op.check(H5Awrite(attribute, type_of<T>(), values.data()));
}

template <class T>
void Hdf5File::read_attribute(const std::string& name, std::span<T> values) const {
  const Operation op(name_, "read", name);
  // HDF5 1.10 crashes when it opens an attribute whose storage is damaged; asking first does not.
  const htri_t exists = H5Aexists(id_, name.c_str());
  op.check(exists);
  if (exists == 0) op.fail("there is no such attribute");
  const Handle attribute = op.own(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(op.own(H5Aget_space(attribute))) != std::ssize(values)) {
    op.fail(fmt::format("it should have {} values", values.size()));
  }
  op.check(H5Aread(attribute, type_of<T>(), values.data()));
}

template <class T>
void Hdf5File::write_array(const std::string& name, const Shape& shape,
                           const std::vector<T>& values) {
  const Operation op(name_, "write", name);
  const Handle dataset = op.new_dataset(id_, name, type_of<T>(), shape);
  op.check(H5Dwrite(dataset, type_of<T>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

template <class T>
std::vector<T> Hdf5File::read_array(const std::string& name) const {
  const Operation op(name_, "read", name);
  const Handle dataset = op.dataset(id_, name);
  const hssize_t size = H5Sget_simple_extent_npoints(op.own(H5Dget_space(dataset)));
  if (size < 0 || size > largest_small_dataset) op.fail("its size is wrong");
  std::vector<T> values(size);
  op.check(H5Dread(dataset, type_of<T>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

void Hdf5File::label(const std::string& name, const std::string& attribute,
                     const std::string& text) {
  const Operation op(name_, "write", name);
  op.check(H5LTset_attribute_string(id_, name.c_str(), attribute.c_str(), text.c_str()));
}

void Hdf5File::write_text(const std::string& name, const std::string& text) {
  const Operation op(name_, "write", name);
  const Handle type = op.own(H5Tcopy(H5T_C_S1));
  op.check(H5Tset_size(type, text.size()));
  op.check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  op.check(H5Tset_cset(type, H5T_CSET_UTF8));
  op.check(H5Dwrite(op.new_dataset(id_, name, type, {}), type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                    text.data()));
}

std::string Hdf5File::read_text(const std::string& name) const {
  const Operation op(name_, "read", name);
  const Handle dataset = op.dataset(id_, name);
  const Handle type = op.own(H5Dget_type(dataset));
  if (!shape(name).empty() || H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
      H5Tget_size(type) > largest_small_dataset) {
    op.fail("it is not a text of fixed length");
  }
  std::string text(H5Tget_size(type), '\0');
  op.check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return text;
}

Index Hdf5File::allocate(const std::string& name, const Shape& shape) {
  const Operation op(name_, "write", name);
  const Handle dataset = op.new_dataset(id_, name, H5T_NATIVE_DOUBLE, shape);
  if (std::ranges::count(shape, 0) > 0) return 0;
  const haddr_t offset = H5Dget_offset(dataset);
  if (offset == HADDR_UNDEF) op.fail("it has no place in the file");
  return static_cast<Index>(offset);
}

void Hdf5File::add_view(const std::string& name, const std::string& source,
                        const std::vector<int>& entries, int row_axes) {
  const Operation op(name_, "write", name);
  const Shape stored = shape(source);
  const Index point_axes = std::ssize(stored) - row_axes;
  Shape shown(stored.begin(), stored.begin() + point_axes);
  if (entries.size() > 1) shown.push_back(std::ssize(entries));
  const auto column = [&](const Shape& whole, Index entry) {
    Handle space = op.space(whole);
    std::vector<hsize_t> start(whole.size());
    std::vector<hsize_t> count(whole.begin(), whole.end());
    for (Index axis = std::ssize(whole) - 1; axis >= point_axes; entry /= whole[axis--]) {
      start[axis] = entry % whole[axis];
      count[axis] = 1;
    }
    const std::vector<hsize_t> one_block(whole.size(), 1);
    op.check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, one_block.data(),
                                 count.data()));
    return space;
  };
  const Handle properties = op.own(H5Pcreate(H5P_DATASET_CREATE));
  op.check(H5Pset_obj_track_times(properties, false));
  for (int i = 0; i < std::ssize(entries); ++i)
    op.check(H5Pset_virtual(properties, column(shown, i), ".", source.c_str(),
                            column(stored, entries[i])));
  const Handle view = op.own(H5Dcreate2(id_, name.c_str(), H5T_NATIVE_DOUBLE, op.space(shown),
                                        H5P_DEFAULT, properties, H5P_DEFAULT));
}

void Hdf5File::read_box(const std::string& name, const Box& box, double* values) const {
  const Operation op(name_, "read", name);
  const Handle dataset = op.dataset(id_, name);
  op.check(H5Dread(dataset, H5T_NATIVE_DOUBLE, op.space(box.count), op.selection(dataset, box),
                   H5P_DEFAULT, values));
}

void Hdf5File::flush() {
  const Operation op(name_, "write");
  op.check(H5Fflush(id_, H5F_SCOPE_LOCAL));
}

#ifdef H5_HAVE_PARALLEL

bool hdf5_is_parallel() { return true; }

// Metadata is read by each rank on its own, so that a failure there skips no broadcast.
Hdf5File::Hdf5File(const Path& path, MPI_Comm ranks, MPI_Info hints) : name_(path.string()) {
  const Operation op(name_, "write");
  const Handle access = op.own(H5Pcreate(H5P_FILE_ACCESS));
  op.check(H5Pset_fapl_mpio(access, ranks, hints));
  id_ = H5Fopen(name_.c_str(), H5F_ACC_RDWR, access);
  op.check(id_);
}

bool Hdf5File::write_collectively(const std::string& name, const Box& box, const double* values) {
  const Operation op(name_, "write", name);
  const Handle dataset = op.dataset(id_, name);
  const Handle transfer = op.own(H5Pcreate(H5P_DATASET_XFER));
  op.check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  const bool is_idle = box.count.empty();
  const Handle in_memory = is_idle ? op.selection(dataset, box) : op.space(box.count);
  const double nothing = 0;
  op.check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, op.selection(dataset, box), transfer,
                    is_idle ? &nothing : values));
  H5D_mpio_actual_io_mode_t mode{};
  op.check(H5Pget_mpio_actual_io_mode(transfer, &mode));
  return is_idle || mode == H5D_MPIO_CONTIGUOUS_COLLECTIVE;
}

MPI_File Hdf5File::mpi_handle() const {
  const Operation op(name_, "write");
  void* handle = nullptr;
  op.check(H5Fget_vfd_handle(id_, H5P_DEFAULT, &handle));
  return *static_cast<MPI_File*>(handle);
}

#else

bool hdf5_is_parallel() { return false; }

Hdf5File::Hdf5File(const Path& path, MPI_Comm /*ranks*/, MPI_Info /*hints*/) {
  Operation(path.string(), "write").fail("this HDF5 has no MPI-IO driver");
}

bool Hdf5File::write_collectively(const std::string& name, const Box& /*box*/,
                                  const double* /*values*/) {
  Operation(name_, "write", name).fail("this HDF5 has no MPI-IO driver");
}

MPI_File Hdf5File::mpi_handle() const { return MPI_FILE_NULL; }

#endif

bool Hdf5File::has(const std::string& name) const {
  const Operation op(name_, "read", name);
  const htri_t exists = H5Lexists(id_, name.c_str(), H5P_DEFAULT);
  op.check(exists);
  return exists > 0;
}

Shape Hdf5File::shape(const std::string& name) const {
  const Operation op(name_, "read", name);
  const Handle space = op.own(H5Dget_space(op.dataset(id_, name)));
  std::array<hsize_t, H5S_MAX_RANK> sides{};
  const int axes = H5Sget_simple_extent_dims(space, sides.data(), nullptr);
  op.check(axes);
  return {sides.begin(), sides.begin() + axes};
}

std::vector<Hdf5File::AxisName> Hdf5File::axis_names(const std::string& name) const {
  const Operation op(name_, "read", name);
  const Handle dataset = op.dataset(id_, name);
  std::vector<AxisName> names(shape(name).size());
  for (unsigned axis = 0; axis < names.size(); ++axis) {
    std::array<char, 256> text{};
    if (has_attribute(name, "DIMENSION_LIST") && H5DSget_num_scales(dataset, axis) > 0) {
      const auto take_path = [](hid_t /*dataset*/, unsigned /*axis*/, hid_t scale, void* path) {
        return H5Iget_name(scale, static_cast<char*>(path), 255) > 0 ? 1 : -1;
      };
      op.check(H5DSiterate_scales(dataset, axis, nullptr, take_path, text.data()));
      // netCDF gives a dimension without coordinates a scale too, and says so in its name.
      names[axis].has_coordinates =
          !text_of(text.data(), "NAME").starts_with("This is a netCDF dimension but not") &&
          H5Tget_class(op.own(H5Dget_type(op.dataset(id_, text.data())))) != H5T_STRING;
    } else if (has_attribute(name, "DIMENSION_LABELS")) {
      op.check(H5DSget_label(dataset, axis, text.data(), text.size() - 1));
    }
    names[axis].label = text.data();
  }
  return names;
}

bool Hdf5File::has_attribute(const std::string& name, const std::string& attribute) const {
  const Operation op(name_, "read", name);
  const htri_t exists = H5Aexists_by_name(id_, name.c_str(), attribute.c_str(), H5P_DEFAULT);
  op.check(exists);
  return exists > 0;
}

std::vector<double> Hdf5File::numbers_of(const std::string& name,
                                         const std::string& attribute) const {
  if (!has_attribute(name, attribute)) return {};
  const Operation op(name_, "read", fmt::format("the number {} of {}", attribute, name));
  const Handle stored = op.attribute(id_, name, attribute);
  std::vector<double> values(H5Sget_simple_extent_npoints(op.own(H5Aget_space(stored))));
  op.check(H5Aread(stored, H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

std::string Hdf5File::text_of(const std::string& name, const std::string& attribute) const {
  if (!has_attribute(name, attribute)) return {};
  const Operation op(name_, "read", fmt::format("the text {} of {}", attribute, name));
  const Handle stored = op.attribute(id_, name, attribute);
  const Handle type = op.own(H5Aget_type(stored));
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(op.own(H5Aget_space(stored))) != 1) {
    return {};
  }
  if (H5Tis_variable_str(type) <= 0) {
    std::string text(H5Tget_size(type), '\0');
    op.check(H5Aread(stored, type, text.data()));
    return text.substr(0, text.find('\0'));
  }
  char* characters = nullptr;
  op.check(H5Aread(stored, type, static_cast<void*>(&characters)));
  std::string text = characters != nullptr ? characters : "";
  H5free_memory(characters);
  return text;
}

std::optional<double> Hdf5File::fill_value(const std::string& name) const {
  const Operation op(name_, "read", name);
  const Handle properties = op.own(H5Dget_create_plist(op.dataset(id_, name)));
  H5D_fill_value_t status{};
  op.check(H5Pfill_value_defined(properties, &status));
  if (status != H5D_FILL_VALUE_USER_DEFINED) return std::nullopt;
  double value = 0;
  op.check(H5Pget_fill_value(properties, H5T_NATIVE_DOUBLE, &value));
  return value;
}

int Hdf5File::value_bytes(const std::string& name) const {
  const Operation op(name_, "read", name);
  return static_cast<int>(H5Tget_size(op.own(H5Dget_type(op.dataset(id_, name)))));
}

std::string hdf5_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

void skip_hdf5_exit_handler() {
  H5dont_atexit();
  H5open();  // opened after MPI, it would run the same handler from MPI_Finalize
}

template void Hdf5File::write_attribute(const std::string&, std::span<const double>);
template void Hdf5File::write_attribute(const std::string&, std::span<const int>);
template void Hdf5File::write_attribute(const std::string&, std::span<const std::int64_t>);
template void Hdf5File::write_attribute(const std::string&, std::span<const std::uint64_t>);
template void Hdf5File::read_attribute(const std::string&, std::span<double>) const;
template void Hdf5File::read_attribute(const std::string&, std::span<int>) const;
template void Hdf5File::read_attribute(const std::string&, std::span<std::int64_t>) const;
template void Hdf5File::read_attribute(const std::string&, std::span<std::uint64_t>) const;
template void Hdf5File::write_array(const std::string&, const Shape&, const std::vector<double>&);
template void Hdf5File::write_array(const std::string&, const Shape&, const std::vector<int>&);
template void Hdf5File::write_array(const std::string&, const Shape&,
                                    const std::vector<std::uint8_t>&);
template std::vector<double> Hdf5File::read_array(const std::string&) const;
template std::vector<int> Hdf5File::read_array(const std::string&) const;

}  // namespace rarefy
