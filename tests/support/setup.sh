# shellcheck shell=bash
# What examples/run and tests/run share: installing Debian packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# missing_packages GROUP...: the packages of those groups of packages.txt that are not installed.
missing_packages() {
  local group packages package
  while read -r group packages; do
    [[ " $* " == *" $group "* ]] || continue
    for package in $packages; do
      [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
        echo "$package"
    done
  done <"$root/tests/packages.txt"
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here: assuming that you have the equivalents of tests/packages.txt." >&2
    return
  fi
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}"
  "${apt[@]}" update || echo "apt-get update failed: trying the lists that are here." >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE-OPTION...]: a folder that is configured already keeps its generator.
configure() {
  local folder=$1
  shift
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} \
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >/dev/null
}
