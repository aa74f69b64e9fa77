# shellcheck shell=bash
# Shared by the other scripts, which source it from the top of the checkout.

# Where need_server_tool unpacks.
export PATH=$PATH:/usr/sbin:$PWD/artifacts/tools/usr/bin:$PWD/artifacts/tools/usr/sbin

# For the SDK's compilers and formatter. They end before recompiling their own hot code pays, and collect garbage too often:
# these settings halve the processor time of `dotnet format`.
sdk() {
  DOTNET_TieredCompilation=0 DOTNET_gcServer=0 DOTNET_gcConcurrent=0 DOTNET_GCgen0size=4000000 dotnet "$@"
}

# With the analyzers, and warnings as errors.
build() {
  sdk build -c Release --nologo --verbosity quiet
}

# Takes xunit's filters. Unlike `dotnet test`, its own runner says why a test is skipped.
run_tests() {
  dotnet artifacts/bin/EdgeAgent.Tests/release/EdgeAgent.Tests.dll -noLogo -noColor "$@"
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs whichever of these Debian packages are missing.
need_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system, so make sure yourself that these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  # apt refuses a second caller, so scripts that run side by side take turns.
  {
    flock 9
    [[ -n $(find artifacts/apt-updated -mmin -30 2>/dev/null) ]] || { as_root apt-get update -qq >&2 && mkdir -p artifacts && touch artifacts/apt-updated; }
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  } 9<scripts/lib.sh
}

# Puts a tool on the PATH from the first of these packages that exists. The package is unpacked, not installed, so that no service starts.
need_server_tool() {
  local tool=$1 tools=$PWD/artifacts/tools package libraries
  shift
  command -v "$tool" >/dev/null && return
  mkdir -p "$tools"
  apt-cache show "${@: -1}" >/dev/null 2>&1 || as_root apt-get update -qq
  for package in "$@"; do
    (cd "$tools" && apt-get download -qq "$package" 2>/dev/null && dpkg-deb --extract "$package"_*.deb .) || continue
    mapfile -t libraries < <(dpkg-deb --field "$tools/$package"_*.deb Depends | grep -oP '(^|, )\Klib[^ ,]+')
    need_packages "${libraries[@]}"
    return
  done
  echo "Could not fetch $tool. Install it, and run this again." >&2
  return 1
}

# The newest glibc version whose symbols a binary uses, for any processor. It follows the system that the binary was built on.
glibc_needed() {
  readelf --version-info --wide "$1" | grep -oP 'Name: GLIBC_\K[0-9.]+' | sort --version-sort | tail -n 1 | grep .
}

release_version() {
  sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props
}
