# The settings of all our targets, and the rule that an area includes only the areas that it declares.

add_custom_target(tools)

function(preciquant_settings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wno-missing-field-initializers -Wnon-virtual-dtor -Wold-style-cast
                                           $<$<BOOL:${PRECIQUANT_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # GCC bug 105329 flags plain string concatenation.
  endif()
  # Fused multiply-adds, Eigen's own threads and its look at the caches would make the last digits depend on the machine.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math
                                           -fno-semantic-interposition)
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_NO_CPUID)
  if(PRECIQUANT_FUZZ) # Tracing each comparison of integers would take a third of the time. Those of texts are still seen.
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  endif()
  if(PRECIQUANT_SANITIZERS)
    target_compile_options(${target} PRIVATE -fsanitize=${PRECIQUANT_SANITIZERS} -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE -fsanitize=${PRECIQUANT_SANITIZERS})
  endif()
  # Parsing Eigen, Qt and OpenMS takes longer than compiling our code, so a target's files are compiled together.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# The layers that each layer may use besides its own. So no method uses a format, and no format a method.
set(layers_under_core "")
set(layers_under_methods core)
set(layers_under_formats core)
set(layers_under_app core formats)

# Each area's headers are reached through folders of its own, so including one that is not linked fails to compile.
# A header is spelt the same whether it is public, in include/, or private, beside its source.
function(preciquant_area path)
  cmake_parse_arguments(PARSE_ARGV 1 area "" "" "USES;PUBLIC;PRIVATE")
  cmake_path(GET path PARENT_PATH layer)
  cmake_path(GET path FILENAME name)
  set(target preciquant_${name})
  file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/source/${path}/*.cpp")
  add_library(${target} STATIC ${sources})
  add_library(PreciQuant::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} PRECIQUANT_LAYER ${layer})
  preciquant_settings(${target})

  foreach(root include/preciquant source)
    if(EXISTS "${PROJECT_SOURCE_DIR}/${root}/${path}")
      string(REGEX REPLACE "/.*" "" side ${root})
      set(view "${PROJECT_BINARY_DIR}/areas/${name}/${side}")
      file(MAKE_DIRECTORY "${view}/preciquant/${layer}")
      file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${root}/${path}" "${view}/preciquant/${path}" SYMBOLIC)
      target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${view}>")
    endif()
  endforeach()
  target_compile_features(${target} PUBLIC cxx_std_20)

  list(TRANSFORM area_USES PREPEND preciquant_)
  foreach(used IN LISTS area_USES)
    get_target_property(its_layer ${used} PRECIQUANT_LAYER)
    if(NOT its_layer STREQUAL layer AND NOT its_layer IN_LIST layers_under_${layer})
      message(FATAL_ERROR "${path} may not use ${used}, which is in the layer ${its_layer}.")
    endif()
  endforeach()
  target_link_libraries(${target} PUBLIC ${area_USES} ${area_PUBLIC} PRIVATE ${area_PRIVATE})
  set_property(GLOBAL APPEND PROPERTY PRECIQUANT_AREAS ${name})
endfunction()

function(preciquant_tool name)
  cmake_parse_arguments(PARSE_ARGV 1 tool "" "PARTS_OF" "USES")
  if(NOT tool_PARTS_OF)
    set(tool_PARTS_OF ${name})
  endif()
  file(GLOB parts CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tools/${tool_PARTS_OF}/*.cpp")
  add_executable(${name} "${PROJECT_SOURCE_DIR}/tools/${name}.cpp" ${parts})
  preciquant_settings(${name})
  list(TRANSFORM tool_USES PREPEND preciquant_)
  target_link_libraries(${name} PRIVATE preciquant_openms ${tool_USES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  set_property(GLOBAL APPEND PROPERTY PRECIQUANT_TOOLS ${name})
  add_dependencies(tools ${name})
endfunction()
