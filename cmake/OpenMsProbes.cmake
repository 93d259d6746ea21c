# Asks the compiler how this OpenMS differs from other releases. source/app/openms/Compatibility.h uses the answers.

include(CheckCXXSourceCompiles)

function(preciquant_probe_openms target)
  # From OpenMS 3.6, TOPPBase has a library of its own.
  if(TARGET OpenMS::OpenMS_CLI)
    target_link_libraries(${target} PRIVATE OpenMS::OpenMS_CLI)
    set(CMAKE_REQUIRED_LIBRARIES OpenMS::OpenMS_CLI)
  endif()
  list(APPEND CMAKE_REQUIRED_LIBRARIES OpenMS::OpenMS)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

  check_cxx_source_compiles("#include <OpenMS/DATASTRUCTURES/ParamValue.h>" PRECIQUANT_OPENMS_HAS_PARAM_VALUE)
  check_cxx_source_compiles([[
    #include <OpenMS/APPLICATIONS/TOPPBase.h>
    struct Probe : OpenMS::TOPPBase { Probe() : TOPPBase("", "", false, std::vector<OpenMS::Citation>()) {} };
  ]] PRECIQUANT_OPENMS_HAS_OFFICIAL_FLAG)
  foreach(answer PRECIQUANT_OPENMS_HAS_PARAM_VALUE PRECIQUANT_OPENMS_HAS_OFFICIAL_FLAG)
    target_compile_definitions(${target} PRIVATE ${answer}=$<BOOL:${${answer}}>)
  endforeach()
endfunction()
