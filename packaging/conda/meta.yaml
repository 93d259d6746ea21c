{% set version = "1.0.0" %}

package:
  name: preciquant
  version: {{ version }}

# For Bioconda, give the url and sha256 of a release's archive here.
source:
  path: ../..

build:
  number: 0
  skip: true  # [not linux]
  script: |
    npm pack chart.js@3.9.1
    echo "111e0751796f087a51e94dfed910ccfb1278fd30e584a6e48514dba9ae7e72c6  chart.js-3.9.1.tgz" | sha256sum --check
    tar xzf chart.js-3.9.1.tgz
    cmake -S . -B conda-build -G Ninja ${CMAKE_ARGS} -DPRECIQUANT_TESTS=OFF -DCMAKE_INSTALL_PREFIX="${PREFIX}" \
      -DCMAKE_PREFIX_PATH="${PREFIX}" -DPRECIQUANT_CHART_JS="${SRC_DIR}/package/dist/chart.min.js"
    cmake --build conda-build --parallel "${CPU_COUNT}"
    cmake --install conda-build
  run_exports:
    - {{ pin_subpackage("preciquant", max_pin="x") }}

requirements:
  build:
    - {{ compiler("c") }}
    - {{ compiler("cxx") }}
    - {{ stdlib("c") }}
    - cmake >=3.24
    - ninja
    - nodejs
    - pkg-config
    - libgomp
  host:
    - libopenms
    - qt6-main
    - eigen >=3.4,<4
    - libboost-headers
    - libhwy
    - libparquet >=22
    - libzip
    - pugixml
    - xerces-c
    - xxhash
    - zlib
  run:
    - {{ pin_compatible("libopenms", max_pin="x.x") }}

test:
  commands:
    - cp "${PREFIX}"/share/preciquant/examples/data/{evidence.txt,samples.csv} .
    - ResponseCorrector -in evidence.txt -design samples.csv -out_mztab study.mzTab
    - ProteinComparator -in study.mzTab -design samples.csv -out hits.tsv
    - head -n 11 hits.tsv | grep -w GENE1

about:
  license: BSD-3-Clause
  license_file: LICENSE
  summary: OpenMS TOPP tools that take technical variation out of quantitative proteomics data
