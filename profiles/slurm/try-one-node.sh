#!/bin/bash
# Start a one-node Slurm, run a small study through it, compare with a local run, and stop it.
#
# Needs root, `ridepool` on the PATH with its `slurm` extra, and Debian's packages
# slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

refuse() { echo "try-one-node: $*" >&2; exit 2; }

if [ "${1:-}" != --inside ]; then
    for config in ${SLURM_CONF:+"$SLURM_CONF"} /etc/slurm/slurm.conf /etc/slurm-llnl/slurm.conf \
        /usr/local/etc/slurm.conf /run/slurm/conf/slurm.conf; do
        [ ! -e "$config" ] || refuse "$config exists. This script leaves a configured Slurm alone."
    done
    [ -z "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}" ] || refuse "This shell is set up for a Slurm."
    [ "$(id -u)" = 0 ] || refuse "Slurm's daemons need root."
    for program in ridepool slurmctld slurmd sbatch munged mungekey ip unshare; do
        command -v "$program" > /dev/null || refuse "$program is not on the PATH."
    done
    scratch=$(mktemp -d)
    chmod 755 "$scratch"
    # Namespaces of its own: only loopback exists there, its files in /etc and /run are seen by
    # nobody else, and every daemon and job ends when this script does.
    if unshare --mount --net --uts --pid --mount-proc --kill-child bash "$0" --inside "$scratch"; then
        rm -r "$scratch"
        echo "Slurm is stopped."
        exit 0
    fi
    echo "try-one-node: failed. Slurm is stopped, and its logs are in $scratch." >&2
    exit 1
fi

[ $$ = 1 ] || refuse "Run this script without arguments."
cd "$2"
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # the resolver takes 127.0.0.1 alone for having no IPv4
mount -t tmpfs -o mode=755 tmpfs /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run
mkdir -p /run/munge state spool local cluster

# At the default path, because Snakemake's plugin drops SLURM_CONF.
cat > /etc/slurm/slurm.conf <<CONFIG
ClusterName=ridepool
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=short Nodes=localhost Default=YES State=UP
CONFIG

mungekey --create --keyfile munge.key
munged --force --key-file munge.key --log-file munged.log --seed-file munged.seed
slurmctld
slurmd
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %t)" != idle ] || break
    sleep 1
done
sinfo

cat > config.yaml <<CONFIG
sweeps:
  small:
    networks: [torus_25, ring_25]
    fleet_sizes: [5, 10, 20, 40]
    loads: [2, 3]
    capacities: [4, unlimited]
required_fleets:
  small: {networks: ring_25, offered_loads: 17.1, capacities: 4}
CONFIG

# This Slurm keeps no accounts, so jobs are followed with squeue.
through_slurm=(ridepool run --profile slurm -- --slurm-status-command squeue --slurm-no-account
    --slurm-init-seconds-before-status-checks 5)
cp config.yaml cluster
(cd cluster && "${through_slurm[@]}")
(cd local && ridepool run --config ../config.yaml)

squeue --states all --format "%.6i %.10T %.10l %.10m"
[ -n "$(squeue --states completed --noheader)" ] || { echo "No job went through Slurm." >&2; exit 1; }

numbers="SELECT setting_id, replication, status, requests, efficiency, p_delay, mean_wait
         FROM runs ORDER BY 1, 2"
for place in local cluster; do
    ridepool sql --database $place/results/ridepool.sqlite --csv "$numbers" > $place.csv
done
diff local.csv cluster.csv
echo "All $(($(wc -l < local.csv) - 1)) runs have the same numbers through Slurm as locally."

# Ctrl-C while jobs are still being submitted, and again once they are being watched.
set -m  # else a background job would ignore it
for pause in 0 7; do
    mkdir "interrupted-$pause" && cd "$_"
    echo "sweeps: {long: {networks: torus_100, fleet_sizes: 1000, loads: 3, replications: 3000}}" > config.yaml
    "${through_slurm[@]}" &
    until [ -n "$(squeue --noheader)" ]; do kill -0 $! && sleep 0.1; done
    sleep $pause
    kill -INT -- -$!
    wait $! || true
    left=$(squeue --noheader --states pending,running)
    [ -z "$left" ] || { echo "Ctrl-C left these jobs: $left" >&2; exit 1; }
    while [ -n "$(squeue --noheader)" ]; do sleep 0.2; done
    cd ..
done
echo "Ctrl-C left no job in the queue."
scontrol shutdown
