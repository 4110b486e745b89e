"""Scores a Parquet table on Spark, by piping each partition through `tcsurv predict`.

Usage: spark-submit examples/spark.py MODEL.json TABLE OUT [more flags for predict]
Every worker needs Node, and tcsurv on its PATH.
"""

import itertools
import os
import subprocess
import sys
import tempfile

from pyspark import SparkFiles
from pyspark.sql import SparkSession, functions

model, table, out, *flags = sys.argv[1:]
spark = SparkSession.builder.appName("tcsurv").getOrCreate()
spark.sparkContext.addFile(model)


def predict(rows):
    first = next(rows, None)
    if first is None:
        return
    command = ["tcsurv", "predict", SparkFiles.get(os.path.basename(model)), "-", "--format", "jsonl", *flags]
    with tempfile.TemporaryFile("w+", encoding="utf-8") as scored:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=scored, encoding="utf-8") as tcsurv:
            tcsurv.stdin.writelines(f"{row[0]}\n" for row in itertools.chain([first], rows))
        if tcsurv.returncode:
            raise RuntimeError("tcsurv predict failed; its message is in this executor's log.")
        scored.seek(0)
        yield from scored


# Spark leaves nulls out of JSON unless told, and a partition could then lack a column.
lines = spark.read.parquet(table).select(functions.to_json(functions.struct("*"), {"ignoreNullFields": "false"}))
spark.read.json(lines.rdd.mapPartitions(predict).cache()).write.parquet(out)
