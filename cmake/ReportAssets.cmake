# Embeds Chart.js from its package, and our own script and style, so that a report needs no other file.

find_file(PRECIQUANT_CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js REQUIRED DOC "Chart.js 3 or 4, as one UMD script")

function(preciquant_embed_assets target)
  set(folder "${PROJECT_SOURCE_DIR}/share/report")
  set(names chartLibrary script style)
  set(files "${PRECIQUANT_CHART_JS}" "${folder}/report.js" "${folder}/report.css")
  set(code "#include \"${PROJECT_SOURCE_DIR}/source/app/report/Assets.h\"\n")
  foreach(name file IN ZIP_LISTS names files)
    file(READ "${file}" text)
    string(APPEND code "std::string_view preciquant::report::assets::${name}() { return R\"asset(${text})asset\"; }\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})

  set(source "${PROJECT_BINARY_DIR}/ReportAssets.cpp")
  file(WRITE "${source}.new" "${code}")
  file(COPY_FILE "${source}.new" "${source}" ONLY_IF_DIFFERENT)
  target_sources(${target} PRIVATE "${source}")
  set_source_files_properties("${source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
