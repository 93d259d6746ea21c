find_package(GTest REQUIRED CONFIG)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support EXCLUDE REGEX "/simulate[.]cpp$")
add_library(preciquant_support STATIC ${support})
preciquant_settings(preciquant_support)
target_include_directories(preciquant_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(preciquant_support PUBLIC preciquant_cli preciquant_spectra)

add_executable(simulate support/simulate.cpp)
preciquant_settings(simulate)
target_link_libraries(simulate PRIVATE preciquant_support)

# Without libFuzzer the entry point is only compiled, so that it stays checked.
add_library(fuzz_entry OBJECT fuzz/entry.cpp)
preciquant_settings(fuzz_entry)
target_link_libraries(fuzz_entry PUBLIC preciquant_support)
if(PRECIQUANT_FUZZ)
  foreach(parsers measurements tables openms spectra containers)
    add_executable(fuzz_${parsers})
    preciquant_settings(fuzz_${parsers})
    target_link_libraries(fuzz_${parsers} PRIVATE fuzz_entry -fsanitize=fuzzer)
  endforeach()
endif()

get_property(areas GLOBAL PROPERTY PRECIQUANT_AREAS)
foreach(area IN LISTS areas)
  file(GLOB sources CONFIGURE_DEPENDS unit/${area}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${area} ${sources})
  preciquant_settings(test_${area})
  target_link_libraries(test_${area} PRIVATE preciquant_${area} preciquant_support GTest::gmock_main)
  target_compile_definitions(test_${area} PRIVATE PRECIQUANT_REFERENCE="${CMAKE_CURRENT_SOURCE_DIR}/reference")
  # The code under test is optimised already. Optimising the assertions would only slow the build.
  target_compile_options(test_${area} PRIVATE -O0)
  gtest_discover_tests(test_${area} DISCOVERY_TIMEOUT 60)
endforeach()

target_link_libraries(test_simd PRIVATE hwy::hwy)
target_link_libraries(test_response PRIVATE preciquant_rollup preciquant_quality)

if(PRECIQUANT_WITH_OPENMS)
  target_link_libraries(test_openms PRIVATE OpenMS::OpenMS)

  add_executable(compare_readers tools/compare_readers.cpp)
  preciquant_settings(compare_readers)
  target_link_libraries(compare_readers PRIVATE preciquant_openms OpenMS::OpenMS)

  add_executable(correct_map ../share/examples/library/correct_map.cpp)
  preciquant_settings(correct_map)
  target_link_libraries(correct_map PRIVATE PreciQuant::PreciQuant)

  add_executable(validate_xml tools/validate_xml.cpp)
  preciquant_settings(validate_xml)
  target_link_libraries(validate_xml PRIVATE preciquant_xml)
  target_compile_definitions(validate_xml PRIVATE PRECIQUANT_SCHEMAS="${PRECIQUANT_OPENMS_DATA}/SCHEMAS")

  add_executable(load_mztab tools/load_mztab.cpp)
  preciquant_settings(load_mztab)
  target_link_libraries(load_mztab PRIVATE OpenMS::OpenMS)

  find_program(PRECIQUANT_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest and numpy")
  file(GLOB suites CONFIGURE_DEPENDS tools/test_*.py)
  foreach(suite IN LISTS suites)
    get_filename_component(name "${suite}" NAME_WE)
    add_test(NAME tools.${name} COMMAND "${PRECIQUANT_PYTHON}" -B -m pytest -q --tb=short -p no:cacheprovider "${suite}")
    set_tests_properties(tools.${name} PROPERTIES ENVIRONMENT "PRECIQUANT_BUILD=${PROJECT_BINARY_DIR}")
  endforeach()
  # It builds the KNIME payload, which must not meet another build or an installation.
  set_tests_properties(tools.test_descriptors tools.test_installation PROPERTIES RESOURCE_LOCK build_folder)
endif()
