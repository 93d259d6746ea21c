# shellcheck shell=bash disable=SC2034
# The Debian packages that the project needs, for ./run and .ci/run.

build_packages=(g++ cmake ninja-build libopenms-dev qtbase5-dev libxerces-c-dev libeigen3-dev libboost-dev
  libhwy-dev libpugixml-dev libxxhash-dev libzip-dev pkgconf python3-pip zlib1g-dev libjs-chart.js libgtest-dev libgmock-dev)
example_packages=(topp openms-doc)
test_packages=(python3-pytest python3-numpy time locales python3-selenium chromium chromium-driver
  python3-openpyxl python3-cheetah dpkg-dev file patchelf python3-venv)

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The equivalents of these are needed: $*" >&2
    return
  fi
  local package absent=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || absent+=("$package")
  done
  ((${#absent[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${absent[*]}"
  "${as_root[@]}" apt-get update -qq
  # Slim container images leave out /usr/share/doc, where OpenMS keeps its example data.
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o 'Dpkg::Options::=--path-include=/usr/share/doc/openms/*' "${absent[@]}"
}
