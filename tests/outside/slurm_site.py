"""A Slurm site of two nodes on loopback, whose `urgent` partition pre-empts the other."""

import getpass
import os
import socket

from harness import free_port, printed, require, run, until

SETTINGS = """
ClusterName=birook
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
# A requeued job waits until its old credential has expired.
AuthInfo=socket={folder}/munge.socket,cred_expire=5
MessageTimeout=60
StateSaveLocation={folder}/saved
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=a NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[1]} CPUs=3 RealMemory=4096
NodeName=b NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[2]} CPUs=3 RealMemory=4096
PartitionName=cheap Nodes=ALL Default=YES PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
"""


class Site:
    def __init__(self, folder, processes):
        self.folder = folder
        self.environment = {"SLURM_CONF": str(folder / "slurm.conf")}
        host, ports = socket.gethostname().split(".")[0], [free_port() for _ in range(3)]
        settings = SETTINGS.format(folder=folder, host=host, ports=ports, user=getpass.getuser())
        (folder / "slurm.conf").write_text(settings)
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        for name in ("saved", "spool-a", "spool-b"):
            (folder / name).mkdir()

        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        processes.start(require("munged"), "-F", "--force", f"--socket={folder}/munge.socket", *files)
        until((folder / "munge.socket").exists, "munged listens")
        printed(processes.start(require("slurmctld"), "-D", **self.environment), "Running as primary")
        for node in "ab":
            processes.start(require("slurmd"), "-D", "-N", node, **self.environment)
        until(lambda: self("sinfo", "-h", "-o%t", code=None).split() == ["idle"], "the nodes are up")

    def __call__(self, program, *arguments, code=0, **environment):
        environment = os.environ | self.environment | environment
        return run(require(program), *arguments, code=code, cwd=self.folder, env=environment)

    def sbatch(self, *arguments, **environment):
        return self("sbatch", "--parsable", *arguments, **environment).strip()

    def field(self, job, name):
        return self("squeue", "-h", "--states=all", f"--jobs={job}", f"--Format={name}").strip()

    def drain(self):
        """Jobs would outlive the daemons."""
        self("scancel", "--me")
        until(lambda: not self("squeue", "-h"), "every job has ended")
