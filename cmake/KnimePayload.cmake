# Copies the KNIME plugin's source to PLUGIN, and packs the tools with their libraries and OpenMS's data as its payload.
# Run with cmake -P, and with SOURCE, PLUGIN, BINARIES and OPENMS_DATA defined.

cmake_minimum_required(VERSION 3.24)
if(NOT EXISTS "${OPENMS_DATA}/CHEMISTRY")
  message(FATAL_ERROR "OpenMS's shared data was not found. Set PRECIQUANT_OPENMS_DATA.")
endif()

set(stage "${PLUGIN}-payload")
file(REMOVE_RECURSE "${PLUGIN}" "${stage}")
file(COPY "${SOURCE}/knime/" DESTINATION "${PLUGIN}" PATTERN LICENSE EXCLUDE PATTERN binaries.ini EXCLUDE)
file(COPY "${SOURCE}/LICENSE" DESTINATION "${PLUGIN}")

file(GLOB tools "${BINARIES}/*")
file(COPY ${tools} DESTINATION "${stage}/bin")
file(COPY "${SOURCE}/knime/payload/binaries.ini" DESTINATION "${stage}")
file(COPY "${OPENMS_DATA}/CHEMISTRY" "${OPENMS_DATA}/SCHEMAS" DESTINATION "${stage}/share/OpenMS")

# The C library must be the host's own, since it belongs to the host's loader.
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${tools} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv)\\.so")
file(MAKE_DIRECTORY "${stage}/lib")
foreach(library IN LISTS libraries)
  get_filename_component(name "${library}" NAME)
  file(COPY_FILE "${library}" "${stage}/lib/${name}") # A zip cannot be trusted with links.
endforeach()

execute_process(COMMAND "${CMAKE_COMMAND}" -E tar cf "${PLUGIN}/payload/binaries_lnx_64.zip" --format=zip binaries.ini bin lib share
                WORKING_DIRECTORY "${stage}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE "${stage}")
