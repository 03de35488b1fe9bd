# A short, repeatable pass of every fuzz target.
set -euo pipefail
"$(dirname "$0")/../../scripts/fuzz" --runs 5000
