# Runs the steps of .ci/run two at a time, and adds up their results.

reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT
steps=0

# In a step's command, this stands for the file that takes its results.
report='{report}'

# step <name> <format> <minutes> <command...>
# Starts the command once fewer than two are running. Its output is printed in one piece when it ends.
# A format of jest, tap or checks says how to read the results that the command leaves in $report. With "status"
# the command is one check, and with "setup" it counts only if it fails.
step() {
  while (($(jobs -pr | wc -l) >= 2)); do sleep 0.2; done
  steps=$((steps + 1))
  printf -- '-- %s has started\n' "$1"
  run_step "$reports/$steps" "$@" &
}

run_step() {
  local files=$1 name=$2 format=$3 minutes=$4 start=$SECONDS good=0 bad=0 status
  shift 4
  {
    printf '\n== %s\n' "$name"
    timeout --kill-after=30s "${minutes}m" "${@//"$report"/$files.report}" </dev/null
    status=$?

    case $format in
      setup) ;;
      status) good=$((status == 0)) ;;
      *)
        read -r good bad < <(node scripts/count-results.mjs "$format" "$files.report" || echo 0 0)
        ((good + bad > 0)) || { echo "$name reported no results."; bad=1; }
        ;;
    esac
  } >"$files.log" 2>&1
  ((status == 0 || bad > 0)) || bad=1

  flock "$reports" cat "$files.log"
  printf '%d %d %-24s %5d ok %5d not ok %5d s  exit %d\n' \
    "$good" "$bad" "$name" "$good" "$bad" $((SECONDS - start)) "$status" >"$files.result"
}

# Waits for the steps, prints their results, and fails if any did.
summarise() {
  local passed=0 failed=0 index good bad line
  wait
  printf '\n'
  for ((index = 1; index <= steps; index++)); do
    read -r good bad line <"$reports/$index.result" || { good=0 bad=1 line="Step $index left no result."; }
    passed=$((passed + good))
    failed=$((failed + bad))
    printf '%s\n' "$line"
  done
  printf '\nIn all, %d s.\n%d passed, %d failed\n' "$SECONDS" "$passed" "$failed"
  ((failed == 0))
}
