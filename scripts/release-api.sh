#!/usr/bin/env bash
# Adds all that a release offers to tests/fixtures/released-api. From then on, a build fails if any of it is missing.
# Usage: scripts/release-api.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."

commit=${1:?Name the commit.}
released=$PWD/tests/fixtures/released-api
analyzer=$(grep -o 'Include="Microsoft.CodeAnalysis.PublicApiAnalyzers" Version="[^"]*"' Directory.Packages.props)
checkout=$(mktemp -d)
trap 'rm -rf "$checkout"' EXIT

# Given empty lists, the analyzer names every public symbol as one that is not declared.
git archive "$commit" | tar -x -C "$checkout"
echo '#nullable enable' | tee "$checkout"/PublicAPI.{Shipped,Unshipped}.txt >/dev/null
cat >"$checkout/src/Directory.Build.props" <<END
<Project>
  <Import Project="../Directory.Build.props" />
  <ItemGroup>
    <PackageReference ${analyzer/Version/VersionOverride} />
    <AdditionalFiles Include="$checkout/PublicAPI.*.txt" />
  </ItemGroup>
</Project>
END
sed -i '/PublicApiAnalyzers/d' "$checkout/Directory.Packages.props"
dotnet build "$checkout/src/EdgeAgent" --nologo -p:TreatWarningsAsErrors=false -p:EnableNETAnalyzers=false -p:EnforceCodeStyleInBuild=false -clp:NoSummary |
  sed -n "s|.*warning RS0016: Symbol '\(.*\)' is not part of the declared public API.*/\([^/]*\)\.csproj\]$|\2 \1|p" >"$checkout/symbols"

cut -d' ' -f1 "$checkout/symbols" | sort -u | while read -r project; do
  list=$released/$project/PublicAPI.Shipped.txt
  mkdir -p "$released/$project"
  { echo '#nullable enable'; cat "$list" 2>/dev/null || true; sed -n "s/^$project //p" "$checkout/symbols"; } | LC_ALL=C sort -u >"$checkout/merged"
  cp "$checkout/merged" "$list"
  cp --no-clobber "$checkout/PublicAPI.Unshipped.txt" "$released/$project/" || true
done
git rev-parse "$commit" >>"$released/commits.txt"
