cmake_minimum_required(VERSION 3.24)
project(
  PreciQuant
  VERSION 1.0.0
  DESCRIPTION "OpenMS TOPP tools that take technical variation out of quantitative proteomics data"
  LANGUAGES C CXX)

option(PRECIQUANT_WITH_OPENMS "Build the tools. Without OpenMS, only the other areas are built, against Qt 6." ON)
option(PRECIQUANT_TESTS "Build the tests and the simulator" ON)
option(PRECIQUANT_FUZZ "Build the libFuzzer targets. Needs Clang." OFF)
option(PRECIQUANT_WERROR "Treat warnings as errors" OFF)
set(PRECIQUANT_SANITIZERS "" CACHE STRING "For example: address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")

include(GNUInstallDirs)
include(Dependencies)
include(Areas)
include(ReportAssets)

preciquant_area(model PUBLIC Eigen3::Eigen PRIVATE OpenMP::OpenMP_CXX)
preciquant_area(stats PUBLIC Eigen3::Eigen PRIVATE Boost::headers)
preciquant_area(response USES model stats)
preciquant_area(proteoprofile USES model stats PRIVATE Boost::headers)
preciquant_area(isobaric USES model stats)
preciquant_area(intequan USES model stats)
preciquant_area(assess USES model stats)
preciquant_area(table USES model stats PRIVATE ${PRECIQUANT_QT_CORE} ZLIB::ZLIB)
preciquant_area(xml USES model stats table PRIVATE ${PRECIQUANT_QT_CORE} ZLIB::ZLIB pugixml::pugixml)
preciquant_area(report USES model stats table PRIVATE ${PRECIQUANT_QT_CORE})
preciquant_embed_assets(preciquant_report)

if(PRECIQUANT_WITH_OPENMS)
  preciquant_area(openms USES model stats table xml report PRIVATE OpenMS::OpenMS pugixml::pugixml)
  target_compile_definitions(preciquant_openms PRIVATE PRECIQUANT_VERSION="${PROJECT_VERSION}")

  preciquant_tool(ResponseCorrector USES response assess)
  preciquant_tool(ProteoProfiler USES proteoprofile response)
  preciquant_tool(ProteoProfileDetector USES proteoprofile)
  preciquant_tool(IsobaricSummarizer USES isobaric response)
  preciquant_tool(ProteinAssociator USES isobaric)
  preciquant_tool(InteQuan USES intequan assess)
  preciquant_tool(InteQuanCalibrator USES intequan assess PARTS_OF InteQuan)
  preciquant_tool(PrecisionAssessor USES assess)
  preciquant_tool(PanelEvaluator USES assess)
endif()

if(PRECIQUANT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
