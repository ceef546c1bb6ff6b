"""The recipe for Spack 1.0 and later. It builds a checkout: see docs/cluster.md."""

from spack.package import depends_on, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Monorun(CMakePackage):  # type: ignore[misc]
    """Diffusion constants from monotone runs, and MPI studies of fiber lay-down."""

    version("develop")

    variant("report", default=True, description="Python for the report and the module")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.20:", type="build")
    depends_on("mpi")
    depends_on("hdf5@1.10.7: +mpi +hl")
    depends_on("boost@1.71: +program_options")
    depends_on("highway@1.0.3:")
    depends_on("fmt@9:")
    depends_on("nlohmann-json@3:")
    depends_on("zlib-api")
    depends_on("iconv")
    depends_on("libzip")
    depends_on("date@3:")
    depends_on("python@3.10:", type="run", when="+report")
    depends_on("py-h5py@3.5:", type="run", when="+report")
    depends_on("py-matplotlib@3.6:", type="run", when="+report")

    def cmake_args(self) -> list[str]:
        return [self.define("BUILD_TESTING", False)]
