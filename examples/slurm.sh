#!/bin/bash
# Runs a batch, a study or one proof as a Slurm job array, and merges it afterwards. docs/guide/clusters.md explains it.
#
#   slurm.sh FOLDER solve|compare|sweep|scale|split ARGUMENT... [-- ARGUMENT-OF-MERGE...]
#
# Run it yourself, and not through sbatch: it submits itself once for each step. Run it again to continue after a failure.
# sbatch reads the partition and the account from SBATCH_PARTITION and SBATCH_ACCOUNT.
set -euo pipefail
: "${TASKS:=64}" "${CORES:=8}" "${TIME:=04:00:00}"  # the array's size, and what each task gets
: "${WARNING:=120}"                                 # a task requeues itself this many seconds before its time is up
: "${MOST_RESTARTS:=20}"
: "${PART_TIME_LIMIT:=}"                            # such as 1h; a part that needs more is left for split --after
: "${FASTRATE:=fastrate}"
export TASKS MOST_RESTARTS FASTRATE

fail() { echo "error: $*" >&2; exit 2; }

# One task of the array: run_task FOLDER COMMAND ARGUMENT...
run_task() {
    local folder=$1 id=$SLURM_ARRAY_TASK_ID restarts=${SLURM_RESTART_COUNT:-0} signal= code=0
    echo "Shard $id/$TASKS starts on $HOSTNAME, after $restarts restarts."
    "$FASTRATE" "${@:2}" --shard "$id/$TASKS" --output "$folder/shard-$id.jsonl" --resume &
    local child=$!

    # Slurm kills what is left when this shell ends, so it must wait until the command has written its results.
    trap 'signal=${signal:-warning}; kill -TERM $child 2> /dev/null || true' USR1
    trap 'signal=end; kill -TERM $child 2> /dev/null || true' TERM
    while kill -0 $child 2> /dev/null; do wait $child || true; done
    wait $child || code=$?
    echo "Shard $id/$TASKS ends with code $code."

    # Above 128, a signal ended it. After its own SIGTERM, Slurm decides whether the task runs again.
    if [ $code -gt 128 ] && [ "$signal" != end ] && [ "$restarts" -lt "$MOST_RESTARTS" ]; then
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$id"
    fi
    exit $code
}

# Prints the new job's number: submit STEP LOG SBATCH-FLAG... -- ARGUMENT...
submit() {
    local step=$1 log=$2 flags=()
    shift 2
    while [ "$1" != -- ]; do flags+=("$1"); shift; done
    sbatch --parsable --job-name="fastrate-$step" --output="$folder/$log" --open-mode=append --export=ALL --requeue \
        --ntasks=1 --time="$TIME" --kill-on-invalid-dep=yes "${flags[@]}" "$0" "--$step" "${@:2}" | cut -d';' -f1
}

case ${1:-} in
    --shard) run_task "${@:2}" ;;
    --split | --merge) exec "$FASTRATE" "${1#--}" "${@:2}" ;;
esac

[[ ${2:-} =~ ^(solve|compare|sweep|scale|split)$ ]] ||
    fail "usage: $0 FOLDER solve|compare|sweep|scale|split ARGUMENT... [-- ARGUMENT-OF-MERGE...]"
[[ $TASKS =~ ^[1-9][0-9]*$ ]] || fail "TASKS is $TASKS, but it must be a whole number above 0."
command -v "$FASTRATE" > /dev/null || fail "there is no command $FASTRATE. Put it on the PATH, or set FASTRATE."
folder=$1 work=() split_job= after_split=()
shift
while [ $# -gt 0 ] && [ "$1" != -- ]; do work+=("$1"); shift; done
merge=("${@:2}")
[ ${#merge[@]} -gt 0 ] || merge=(--output "$folder/merged.csv")

mkdir -p "$folder"
if [ "${work[0]}" = split ]; then
    # Results count only for the parts that they came from, so those are made once.
    if [ ! -e "$folder/parts.jsonl" ]; then
        echo "${work[*]}" > "$folder/split.txt"
        split_job=$(submit split split.log --cpus-per-task=1 -- "${work[@]:1}" --output "$folder/parts.jsonl")
        after_split=(--dependency="afterok:$split_job")
        echo "split: job $split_job"
    elif [ "$(cat "$folder/split.txt")" = "${work[*]}" ]; then
        echo "Continuing with $folder/parts.jsonl. If the input has changed since, use another folder." >&2
    else
        fail "$folder holds the parts of another command. Use another folder."
    fi
    work=(solve "$folder/parts.jsonl" ${PART_TIME_LIMIT:+--time-limit "$PART_TIME_LIMIT"})
fi

array=$(submit shard shard-%a.log --array="0-$((TASKS - 1))" --cpus-per-task="$CORES" --signal="B:USR1@$WARNING" \
    ${after_split[@]+"${after_split[@]}"} -- "$folder" "${work[@]}")
echo "shards: job $array"

# It also runs if a task failed, and then says what is missing.
shards=()
for ((id = 0; id < TASKS; id++)); do shards+=("$folder/shard-$id.jsonl"); done
merge_job=$(submit merge merge.log --cpus-per-task=1 --dependency="afterany:$array" -- "${shards[@]}" "${merge[@]}")
echo "merge: job $merge_job, which reports in $folder/merge.log"
