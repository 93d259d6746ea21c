# Makes the folder STAGE an installation that needs only the host's C library, wherever it is moved to.
# Run with cmake -P, and with BUILD, STAGE, OPENMS_DATA and DATA_PATH_LIBRARY defined.

cmake_minimum_required(VERSION 3.24)
find_program(patchelf patchelf REQUIRED)
if(NOT EXISTS "${OPENMS_DATA}/CHEMISTRY")
  message(FATAL_ERROR "OpenMS's shared data was not found. Set PRECIQUANT_OPENMS_DATA.")
endif()

file(REMOVE_RECURSE "${STAGE}")
execute_process(COMMAND "${CMAKE_COMMAND}" --install "${BUILD}" --prefix "${STAGE}" --strip
                OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
# The C++ library would need OpenMS's headers.
file(GLOB for_programmers "${STAGE}/include" "${STAGE}/lib*/*.a" "${STAGE}/lib*/cmake" "${STAGE}/share/preciquant/examples/library")
file(REMOVE_RECURSE ${for_programmers})
file(COPY "${OPENMS_DATA}/CHEMISTRY" "${OPENMS_DATA}/SCHEMAS" DESTINATION "${STAGE}/share/preciquant/OpenMS")

# The C library must be the host's own, since it belongs to the host's loader.
file(GLOB tools "${STAGE}/bin/*")
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${tools} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv)\\.so")
set(licences "${STAGE}/share/doc/preciquant/licences")
file(MAKE_DIRECTORY "${STAGE}/lib" "${licences}")
set(origins /usr/share/doc/libjs-chart.js/copyright /usr/include/xxhash.h)
foreach(library IN LISTS libraries)
  get_filename_component(name "${library}" NAME)
  file(COPY_FILE "${library}" "${STAGE}/lib/${name}") # A zip cannot be trusted with links.
  execute_process(COMMAND "${patchelf}" --remove-rpath "${STAGE}/lib/${name}" COMMAND_ERROR_IS_FATAL ANY)
  list(APPEND origins "*/${name}")
endforeach()
file(COPY "${DATA_PATH_LIBRARY}" DESTINATION "${STAGE}/lib")
get_filename_component(first "${DATA_PATH_LIBRARY}" NAME)
file(GLOB openms "${STAGE}/lib/libOpenMS*")
execute_process(COMMAND "${patchelf}" --add-needed "${first}" ${openms} COMMAND_ERROR_IS_FATAL ANY)
# Unlike RUNPATH, RPATH holds for the libraries' own libraries too, and goes before LD_LIBRARY_PATH.
foreach(tool IN LISTS tools)
  execute_process(COMMAND "${patchelf}" --force-rpath --set-rpath "$ORIGIN/../lib" "${tool}" COMMAND_ERROR_IS_FATAL ANY)
endforeach()

execute_process(COMMAND dpkg-query --search ${origins} OUTPUT_VARIABLE owners RESULT_VARIABLE unowned)
if(unowned)
  message(WARNING "Not all libraries come from Debian. Add the licences of the others to ${licences}.")
endif()
string(REGEX MATCHALL "[^\n]+" owners "${owners}")
list(TRANSFORM owners REPLACE "[:,].*" "")
foreach(package IN LISTS owners)
  if(EXISTS "/usr/share/doc/${package}/copyright")
    file(COPY_FILE "/usr/share/doc/${package}/copyright" "${licences}/${package}")
  else()
    message(WARNING "The licence of ${package} is not installed. Add it to ${licences}.")
  endif()
endforeach()
if(EXISTS /usr/share/common-licenses) # Debian's notices refer to these texts.
  file(COPY /usr/share/common-licenses DESTINATION "${licences}")
endif()
