// rarefy._core: the collision operator alone. It links none of MPI, PETSc and HDF5, so it can share
// a process with any h5py or mpi4py.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "rarefy/collision.hpp"

namespace py = pybind11;
using rarefy::CollisionOperator;
using rarefy::Gas;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

namespace {

Array apply(const CollisionOperator& collide, const Array& c, double scale) {
  Array q(std::vector(c.shape(), c.shape() + c.ndim()));
  const std::span<const double> in(c.data(), c.size());
  const std::span<double> out(q.mutable_data(), q.size());
  {
    const py::gil_scoped_release others_may_run;
    collide.apply(in, out, scale);
  }
  return q;
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_exception<rarefy::InputError>(module, "InputError", PyExc_ValueError);
  py::class_<Gas>(module, "Gas")
      .def_static("inverse_power_law", &Gas::inverse_power_law)
      .def_static("soft_sphere", &Gas::soft_sphere);
  py::class_<CollisionOperator>(module, "Operator")
      .def(py::init<const Gas&, int, int>(), py::call_guard<py::gil_scoped_release>())
      .def("multi_indices", &CollisionOperator::multi_indices)
      .def("apply", &apply)
      .def("spectral_radius", &CollisionOperator::spectral_radius)
      .def("viscosity", &CollisionOperator::viscosity)
      .def("heat_conductivity", &CollisionOperator::heat_conductivity);
}
