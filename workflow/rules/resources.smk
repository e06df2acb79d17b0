# Threads, memory and run time of jobs. docs/cluster.md has the measurements behind them.
#
# A job's size is that of its input on disk, in MB. Each retry doubles memory and run time.

THREADS = 2


def scaled(
    base, per_mb=0, times=lambda wildcards: 1, at_least=1, size=lambda wildcards: 0
):
    def amount(wildcards, input, attempt):
        megabytes = input.size_mb + size(wildcards)
        need = max(at_least, (base + per_mb * megabytes) * times(wildcards))
        return round(need) * 2 ** (attempt - 1)

    return amount


def source_megabytes(wildcards):
    return sum(map(os.path.getsize, own_files(COLLECTIONS[wildcards.collection]))) / 1e6


def effort(wildcards):
    return max(1, STUDY["effort"]) ** 2


def replicates_in(wildcards):
    return effort(wildcards) * (int(wildcards.last) - int(wildcards.first) + 1)


def predictions_in(wildcards):
    design = prediction_design(wildcards)
    # Unless networks are listed, all are degraded. Their number shows in the input's size.
    networks = len(design["networks"]) or 10
    cells = networks * len(design["experiments"]) * len(design["fractions"])
    return cells * replicates_in(wildcards)


def check_effort(wildcards):
    design = COLLECTIONS[wildcards.collection]["checks"]
    return effort(wildcards) * max(1, 4 * design["effort"] / design["jobs"])
