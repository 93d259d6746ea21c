# Copies the KNIME plugin's source to PLUGIN, and packs the portable installation as its payload.
# Run with cmake -P, and with SOURCE, PLUGIN and STAGE defined.

cmake_minimum_required(VERSION 3.24)
file(REMOVE_RECURSE "${PLUGIN}")
file(COPY "${SOURCE}/knime/" DESTINATION "${PLUGIN}" PATTERN LICENSE EXCLUDE PATTERN binaries.ini EXCLUDE)
file(COPY "${SOURCE}/LICENSE" DESTINATION "${PLUGIN}")
file(COPY "${SOURCE}/knime/payload/binaries.ini" DESTINATION "${STAGE}")
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar cf "${PLUGIN}/payload/binaries_lnx_64.zip" --format=zip binaries.ini bin lib share
                WORKING_DIRECTORY "${STAGE}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${STAGE}/binaries.ini")
