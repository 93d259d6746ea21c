# Defines the target OpenMS::OpenMS, and OpenMS_QT_CORE as the Qt Core target that OpenMS links, if any.
#
# A working OpenMSConfig.cmake is preferred. Debian's names the packager's build folders and libraries that are not
# installed, and loading it is a fatal error, so it is tried in a project of its own first.

set(probe "${CMAKE_BINARY_DIR}/openms-probe")
if(NOT DEFINED OpenMS_CONFIG_WORKS)
  file(WRITE "${probe}/probe.cpp" "#include <OpenMS/CONCEPT/VersionInfo.h>\nint main() {}\n")
  file(WRITE "${probe}/CMakeLists.txt" [[
cmake_minimum_required(VERSION 3.24)
project(probe C CXX)
find_package(OpenMS REQUIRED CONFIG)
add_executable(probe probe.cpp)
target_link_libraries(probe $<TARGET_NAME_IF_EXISTS:OpenMS::OpenMS> $<TARGET_NAME_IF_EXISTS:OpenMS>)
]])
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -S "${probe}" -B "${probe}/build" -G "${CMAKE_GENERATOR}"
            "-DCMAKE_PREFIX_PATH=${CMAKE_PREFIX_PATH}" "-DOpenMS_DIR=${OpenMS_DIR}"
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${failed}" 0 works)
  set(OpenMS_CONFIG_WORKS ${works} CACHE INTERNAL "")
endif()

if(OpenMS_CONFIG_WORKS)
  find_package(OpenMS REQUIRED CONFIG)
  if(NOT TARGET OpenMS::OpenMS)
    add_library(OpenMS::OpenMS INTERFACE IMPORTED)
    target_link_libraries(OpenMS::OpenMS INTERFACE OpenMS)
  endif()
  foreach(qt Qt5::Core Qt6::Core)
    if(TARGET ${qt})
      set(OpenMS_QT_CORE ${qt})
    endif()
  endforeach()
  return()
endif()

find_path(OpenMS_INCLUDE_DIR OpenMS/APPLICATIONS/TOPPBase.h)
find_library(OpenMS_LIBRARY OpenMS)
find_library(OpenMS_SWATH_LIBRARY OpenSwathAlgo)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(OpenMS REQUIRED_VARS OpenMS_LIBRARY OpenMS_SWATH_LIBRARY OpenMS_INCLUDE_DIR)
if(NOT OpenMS_FOUND OR TARGET OpenMS::OpenMS)
  return()
endif()

# Debian leaves the generated headers under the path of its build folder.
set(generated "${CMAKE_BINARY_DIR}/openms-include")
file(MAKE_DIRECTORY "${generated}")
file(GLOB_RECURSE headers "${OpenMS_INCLUDE_DIR}/OpenMS/build/*.h")
foreach(header IN LISTS headers)
  if(header MATCHES "/src/(openms|openswathalgo)/(.+)$")
    configure_file("${header}" "${generated}/OpenMS/${CMAKE_MATCH_2}" COPYONLY)
  endif()
endforeach()

file(STRINGS "${OpenMS_LIBRARY}" linked REGEX "^libQt[56]Core" LIMIT_COUNT 1)
set(qt Qt6)
if(linked MATCHES "Qt5")
  set(qt Qt5)
endif()
find_package(${qt} REQUIRED COMPONENTS Core)
find_package(XercesC REQUIRED)
set(OpenMS_QT_CORE ${qt}::Core)

add_library(OpenMS::OpenMS INTERFACE IMPORTED)
target_include_directories(OpenMS::OpenMS INTERFACE "${OpenMS_INCLUDE_DIR}" "${generated}")
target_link_libraries(OpenMS::OpenMS INTERFACE "${OpenMS_LIBRARY}" "${OpenMS_SWATH_LIBRARY}" ${OpenMS_QT_CORE} XercesC::XercesC)
