"""The benchmark's table and plot."""

from statistics import geometric_mean, median

from measure import STAGES

BANDS = [(1, 50), (51, 100), (101, 299), (300, 499), (500, 10**9)]


def line(row):
    if "seconds" not in row:
        return f"{row.get('name', '?'):32} {row.get('error', 'stopped')}"
    peer = (
        f"{row['peer_seconds']:8.3f} s {speed_up(row):6.1f}x"
        if "peer_seconds" in row
        else "  failed"
    )
    return f"{row['name']:32}{row['seconds']:7.3f} s   sageopt {peer}"


def speed_up(row):
    return row["peer_seconds"] / row["seconds"]


def table(rows):
    solved = [row for row in rows if "seconds" in row]
    bands = {
        f"{low} to {high}" if high < 10**9 else f"{low} or more": members
        for low, high in BANDS
        if (members := [row for row in solved if low <= row["terms"] <= high])
    }

    def middle(members, value, style):
        values = []
        for row in members:
            try:
                values.append(value(row))
            except KeyError:
                continue
        return format(median(values), style) if values else "none"

    columns = {
        "inputs": lambda m: len(m),
        "our time, s": lambda m: middle(m, lambda r: r["seconds"], ".3f"),
        "sageopt's time, s": lambda m: middle(m, lambda r: r["peer_seconds"], ".3f"),
        "speed-up, geometric mean": mean_speed_up,
        **{
            f"share of time: {stage}": lambda m, s=stage: middle(
                m, lambda r: r[s] / r["seconds"], ".0%"
            )
            for stage in STAGES
        },
        "our peak MB, largest": lambda m: f"{max(r['megabytes'] for r in m):.0f}",
        "sageopt's peak MB, largest": lambda m: f"{max(r.get('peer_megabytes', 0) for r in m):.0f}",
        "gap to a local minimum": lambda m: middle(m, lambda r: r["gap"], ".2%"),
        "squares": lambda m: middle(m, lambda r: r["squares"], ",.0f"),
        "paper's way: inputs bounded": lambda m: sum("paper_bound" in r for r in m),
        "paper's way: time, s": lambda m: middle(m, lambda r: r["paper_seconds"], ".3f"),
        "paper's way: squares": lambda m: middle(m, lambda r: r["paper_squares"], ",.0f"),
        "paper's way: bound 0.1% worse or more": lambda m: sum(
            r["bound"] - r["paper_bound"] > 1e-3 * max(1, abs(r["bound"]))
            for r in m
            if "paper_bound" in r
        ),
    }
    lines = [["terms", *bands], ["---"] + ["---:"] * len(bands)]
    lines += [
        [name, *(str(cell(members)) for members in bands.values())]
        for name, cell in columns.items()
    ]
    compared = [row for row in solved if "peer_seconds" in row]
    notes = [f"Certified: {len(solved)} of {len(rows)}. Solved by sageopt too: {len(compared)}."]
    small = [row for row in compared if row["terms"] <= 50]
    slower = sum(speed_up(row) < 1 for row in small)
    notes.append(f"Speed-up up to 50 terms: {mean_speed_up(small)}, and slower on {slower}.")
    for least in (100, 300):
        members = [row for row in compared if row["terms"] >= least]
        notes.append(
            f"Speed-up at {least} terms or more: {mean_speed_up(members)} ({len(members)} inputs)."
        )
    if compared:
        lag = max(0, *(row["seconds"] - row["peer_seconds"] for row in compared))
        difference = max(abs(row["peer_difference"]) for row in compared)
        slower = sum(speed_up(row) < 1 for row in compared)
        notes.append(f"Slower than sageopt on {slower}, by at most {lag:.2f} s.")
        notes.append(f"Largest relative difference in the bound: {difference:.0e}.")
    return (
        "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
        + "\n"
        + "".join(f"- {n}\n" for n in notes)
    )


def mean_speed_up(rows):
    ratios = [speed_up(row) for row in rows if "peer_seconds" in row]
    return f"{geometric_mean(ratios):.1f}x" if ratios else "none"


def plot(rows, path):
    from matplotlib.figure import Figure

    ax = Figure(figsize=(6.4, 4.2), layout="constrained").add_subplot()
    for key, label, style, shift in (
        ("peer_seconds", "sageopt: a float", {"marker": "s", "color": "#D55E00"}, 1.02),
        ("seconds", "sympy-sonc: an exact certificate", {"marker": "o", "color": "#0072B2"}, 0.98),
    ):
        points = [(row["terms"] * shift, row[key]) for row in rows if key in row]
        ax.loglog(*zip(*points), linestyle="", alpha=0.55, markersize=5, label=label, **style)
    ticks = sorted({row["terms"] for row in rows if "terms" in row})
    ax.set_xticks(ticks, ticks)
    ax.set_xticks([], minor=True)
    ax.set(xlabel="terms", ylabel="seconds")
    ax.grid(color="#eeeeee")
    ax.legend()
    ax.figure.savefig(path, dpi=110)
