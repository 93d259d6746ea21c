# What cmake --install puts where, the Debian package, the portable archive, and the KNIME payload.

get_property(tools GLOBAL PROPERTY PRECIQUANT_TOOLS)
get_property(libraries GLOBAL PROPERTY PRECIQUANT_AREAS)
list(TRANSFORM libraries PREPEND preciquant_)

add_library(PreciQuant INTERFACE)
add_library(PreciQuant::PreciQuant ALIAS PreciQuant)
target_link_libraries(PreciQuant INTERFACE ${libraries} OpenMS::OpenMS)

set_target_properties(${tools} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ${tools})
# A released target still brings all that it held.
foreach(split "model;identify" "response;rollup;quality" "proteoprofile;detection" "isobaric;inference"
              "table;design;exports;stored;matrix" "xml;maps;spectra;table" "report;table")
  list(POP_FRONT split area)
  list(TRANSFORM split REPLACE "(.+)" "$<INSTALL_INTERFACE:PreciQuant::\\1>")
  target_link_libraries(preciquant_${area} INTERFACE ${split})
endforeach()
install(TARGETS PreciQuant ${libraries} EXPORT PreciQuantTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
include(InstallHeaders)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/PreciQuant")
string(REPLACE "::Core" "" qt_package ${PRECIQUANT_QT_CORE})
configure_file(cmake/PreciQuantConfig.cmake.in PreciQuantConfig.cmake @ONLY)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(PreciQuantConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT PreciQuantTargets NAMESPACE PreciQuant:: DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/PreciQuantConfig.cmake" "${PROJECT_BINARY_DIR}/PreciQuantConfigVersion.cmake"
              cmake/FindOpenMS.cmake DESTINATION "${package_folder}")

find_path(PRECIQUANT_OPENMS_DATA CHEMISTRY/unimod.xml PATH_SUFFIXES share/openms share/OpenMS DOC "OpenMS's shared data")
set(openms_share OpenMS)
if(PRECIQUANT_OPENMS_DATA)
  get_filename_component(openms_share "${PRECIQUANT_OPENMS_DATA}" NAME)
endif()
# Where the prefix is OpenMS's own, TOPPAS finds these without any setting.
install(FILES share/toppas/PreciQuant.ttd DESTINATION "${CMAKE_INSTALL_DATADIR}/${openms_share}/TOOLS/INTERNAL")
install(FILES share/toppas/PreciQuant.tsv DESTINATION "${CMAKE_INSTALL_DATADIR}/${openms_share}/TOOLS")
install(DIRECTORY share/ DESTINATION "${CMAKE_INSTALL_DATADIR}/preciquant" USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN report EXCLUDE)
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/preciquant")
install(FILES README.md LICENSE CITATION.cff DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/preciquant")

set(portable preciquant-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
add_library(preciquant_data_path SHARED source/app/portable/DataPath.cpp)
preciquant_settings(preciquant_data_path)
add_custom_target(portable_folder
  COMMAND "${CMAKE_COMMAND}" "-DBUILD=${PROJECT_BINARY_DIR}" "-DSTAGE=${PROJECT_BINARY_DIR}/${portable}"
          "-DOPENMS_DATA=${PRECIQUANT_OPENMS_DATA}" "-DDATA_PATH_LIBRARY=$<TARGET_FILE:preciquant_data_path>"
          -P "${PROJECT_SOURCE_DIR}/cmake/Portable.cmake"
  DEPENDS tools preciquant_data_path ${libraries} VERBATIM)
add_custom_target(portable COMMAND "${CMAKE_COMMAND}" -E tar czf ${portable}.tar.gz ${portable} DEPENDS portable_folder VERBATIM)
add_custom_target(knime_payload
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DPLUGIN=${PROJECT_BINARY_DIR}/knime"
          "-DSTAGE=${PROJECT_BINARY_DIR}/${portable}" -P "${PROJECT_SOURCE_DIR}/cmake/KnimePayload.cmake"
  DEPENDS portable_folder VERBATIM)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The PreciQuant contributors")
set(CPACK_PACKAGE_DESCRIPTION "Tools for label-free, isobaric and targeted data, and the C++ library behind them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openms-common)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS topp)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libopenms-dev, qtbase5-dev, libxerces-c-dev, libeigen3-dev, libboost-dev, libhwy-dev, libpugixml-dev, libzip-dev, pkgconf, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS "${PROJECT_BINARY_DIR}/lib/preciquant")
include(CPack)
