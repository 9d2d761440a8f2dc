"""Compares two files that are too large for one machine, and prints the counts of `amt compare --strict --summary`.

    spark-submit compare.py OLD.PS new.csv --key acct-id --work /shared/run1 \\
        --left='-l account.cpy -e cp037' --tolerance balance=0.01

Tasks decode parts of both files to Parquet with `amt read --part`. Spark shuffles the rows into buckets by key,
and tasks run `amt compare` on each bucket. Every worker needs amt on its PATH, and must see the files, the
copybooks and the work folder under the same paths as the driver.
"""

import argparse
import json
import shlex
import subprocess
import sys
import traceback
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

SIDES = ("left", "right")
RULES = ("fields", "ignore", "map", "tolerance", "ignore-case", "date", "date2", "values")
EXTRACTS = ("left-only", "right-only", "changed", "changed2")
NUMBER = "#"  # The column in which `amt read -n` gives each record's number.
BUCKET = "amt_bucket"


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs=2, type=Path, metavar="FILE")
    parser.add_argument("--key", action="append", required=True, help="a field, or LEFT=RIGHT; repeatable")
    parser.add_argument("--work", type=Path, required=True, help="a new folder, for the buckets and the differences")
    parser.add_argument("--parts", type=int, default=16, help="how many tasks decode each file")
    parser.add_argument("--buckets", type=int, default=16, help="how many tasks compare")
    for side in SIDES:
        parser.add_argument(f"--{side}", default="", metavar="FLAGS", help=f"the flags by which amt reads the {side} file")
    for rule in RULES:
        parser.add_argument(f"--{rule}", dest=rule, action="append", default=[], help="as in amt compare")
    args = parser.parse_args()

    # These rules make keys equal that have nothing in common, so no hash could bring them together.
    key_names = [fold(name) for key in args.key for name in names_of(key)]
    for rule in args.date + args.date2 + args.values:
        pattern = fold(rule.partition("=")[0])
        if any(fnmatchcase(name, pattern) for name in key_names):
            parser.error(f"the rule {rule} is about a key: convert that key with --set in --left or --right instead")
    return args


def names_of(key):
    """Returns the left and the right name of a key such as id, id:num or acct-id=account."""
    names = [name.partition(":")[0] for name in key.split("=")]
    return names[0], names[-1]


def fold(name):
    return name.lower().replace("-", "_")


def run_amt(arguments):
    done = subprocess.run(["amt", *map(str, arguments)], capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr or f"amt ended with status {done.returncode}")
    return done.stdout, done.stderr


def run_tasks(spark, commands):
    """Runs each amt command as a task, passes their warnings on, and returns their outputs."""
    results = spark.sparkContext.parallelize(commands, len(commands)).map(run_amt).collect()
    for warning in sorted({line for _, warnings in results for line in warnings.splitlines()}):
        print(warning, file=sys.stderr)
    return [output for output, _ in results]


def decode(spark, file, flags, folder, parts):
    folder.mkdir(parents=True)
    read = ["read", file, *shlex.split(flags), "-n"]
    run_tasks(spark, [[*read, "--part", f"{i}/{parts}", "-o", folder / f"{i}.parquet"] for i in range(1, parts + 1)])
    # Merging fails if two parts give a column different decimals, where Spark would otherwise trust the first.
    return spark.read.option("mergeSchema", True).parquet(str(folder))


def gist_of_key(rows, name):
    """Returns what all spellings of a key have in common: its letters, and its digits other than zero.

    amt holds the number -7.50 equal to the texts '007,5-' and '-75E-1', and null equal to blank text. Such keys must
    meet in one bucket. Keys that differ may share a bucket, since amt tells them apart.
    """
    columns = [column for column, kind in rows.dtypes if fold(column) == fold(name) and kind != "boolean"]
    if len(columns) != 1:
        raise ValueError(f"the key {name} must be one of the texts or numbers {', '.join(rows.columns)}")
    text = F.coalesce(rows[f"`{columns[0]}`"].cast("string"), F.lit(""))
    text = F.upper(F.lower(text))
    without_exponent = F.regexp_replace(text, r"(?<=[0-9.,])E[-+]?[0-9]+", "")
    return F.regexp_replace(without_exponent, r"[^\p{L}1-9]", "")


def shuffle(rows, key_names, folder, buckets):
    """Writes a file for each bucket, and returns their paths. Duplicate keys keep their order, by which amt pairs them."""
    gists = [gist_of_key(rows, name) for name in key_names]
    bucketed = rows.withColumn(BUCKET, F.pmod(F.xxhash64(*gists), F.lit(buckets)))
    ordered = bucketed.repartition(buckets, BUCKET).sortWithinPartitions(BUCKET, NUMBER)
    ordered.write.option("maxRecordsPerFile", 0).partitionBy(BUCKET).parquet(str(folder))
    # Spark writes no file for a bucket without rows, but the other side's rows still have to be counted.
    rows.limit(0).write.parquet(str(folder / "empty"))
    paths = []
    for bucket in range(buckets):
        own = folder / f"{BUCKET}={bucket}"
        [path] = (own if own.exists() else folder / "empty").glob("*.parquet")
        paths.append(path)
    return paths


def compare(spark, args):
    work = args.work.resolve()
    work.mkdir(parents=True)
    sides = []
    for index, side in enumerate(SIDES):
        rows = decode(spark, args.files[index].resolve(), vars(args)[side], work / "parts" / side, args.parts)
        key_names = [names_of(key)[index] for key in args.key]
        sides.append(shuffle(rows, key_names, work / "buckets" / side, args.buckets))

    flags = ["--summary", "--strict", "--allow-empty", "--ignore", NUMBER]
    flags += [f"--key={key}" for key in args.key]
    flags += [f"--{rule}={value}" for rule in RULES for value in vars(args)[rule]]
    for name in EXTRACTS:
        (work / name).mkdir()
    commands = []
    for bucket, files in enumerate(zip(*sides)):
        extracts = [f"--{name}={work / name}/{bucket}.parquet" for name in EXTRACTS]
        commands.append(["compare", *files, *flags, *extracts])
    counts = Counter()
    for summary in run_tasks(spark, commands):
        counts.update(json.loads(summary))
    if counts["left"] + counts["right"] == 0:
        raise ValueError("neither file has a record")
    return counts


def main():
    args = parse_arguments()
    try:
        with SparkSession.builder.appName("amt compare").getOrCreate() as spark:
            counts = compare(spark, args)
    except Exception:
        traceback.print_exc()
        return 2  # Python's own status would be 1, which says that the files differ.
    print(json.dumps(counts, separators=(",", ":")))
    return 1 if counts["changed"] + counts["left_only"] + counts["right_only"] else 0


if __name__ == "__main__":
    sys.exit(main())
