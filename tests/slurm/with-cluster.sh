#!/usr/bin/env bash
# Run a command while a one-node SLURM listens on loopback, then remove that SLURM.
# Needs root and Debian's packages, which it installs if they are missing.
set -euo pipefail

# Jobs do not inherit SLURM_CONF, so the config must be in its default place.
conf=/etc/slurm/slurm.conf

refuse() {
    echo "Refusing to start a test SLURM: $1" >&2
    exit 1
}

for path in "$conf" /etc/slurm-llnl/slurm.conf /run/slurm/conf/slurm.conf; do
    [[ ! -e $path && ! -L $path ]] || refuse "$path exists. Use a machine without a SLURM set-up."
done
[[ -z ${SLURM_CONF:-}${SLURM_CONF_SERVER:-}${SLURM_JOB_ID:-} ]] || refuse "the environment names a cluster."
! pgrep -x 'slurm(ctl|db)?d' >/dev/null || refuse "a SLURM daemon is running."
[[ $EUID == 0 ]] || refuse "it needs root, to write $conf."

if ! { hash slurmctld slurmd sbatch munged; } 2>/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge
fi

state=$(mktemp -d)
chmod 755 "$state"
daemons=()

stop() {
    set +e
    timeout 10 scancel --user root --signal KILL --full 2>/dev/null
    for _ in {1..20}; do
        [[ -n $(timeout 5 squeue --noheader 2>/dev/null) ]] || break
        sleep 0.5
    done
    kill "${daemons[@]}" 2>/dev/null
    wait
    rm -rf "$conf" "$state"
}
trap stop EXIT
trap 'exit 130' INT TERM

node=$(hostname --short)
mkdir -p "$(dirname "$conf")" "$state/controller" "$state/node"
cat >"$conf" <<CONF
ClusterName=colsbm-test
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0
# Without accounting, squeue is the only record of finished jobs.
MinJobAge=3600
ReturnToService=2
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=$node Default=YES MaxTime=INFINITE State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" &>"$state/munge.log" &
daemons+=($!)
sleep 1
slurmctld -D &>"$state/slurmctld.log" &
daemons+=($!)
slurmd -D &>"$state/slurmd.log" &
daemons+=($!)

for _ in {1..60}; do
    if [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; then
        COLSBM_TEST_SLURM=1 "$@"
        exit
    fi
    sleep 0.5
done
tail "$state"/*.log >&2
echo "The test SLURM did not come up." >&2
exit 1
