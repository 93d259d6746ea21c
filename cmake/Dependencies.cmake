find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(hwy 1.0 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(XercesC REQUIRED)
# Debian's CMake package of libzip names programs that it does not install.
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(xxhash REQUIRED libxxhash) # Only its header is used.

# One process cannot hold two major versions of Qt, so OpenMS's choice is ours.
if(PRECIQUANT_WITH_OPENMS)
  find_package(OpenMS REQUIRED MODULE)
endif()
if(OpenMS_QT_CORE)
  set(PRECIQUANT_QT_CORE ${OpenMS_QT_CORE})
else()
  find_package(Qt6 REQUIRED COMPONENTS Core)
  set(PRECIQUANT_QT_CORE Qt6::Core)
endif()
