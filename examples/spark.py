"""Scores a Parquet table on Spark, by handing each batch of its rows to `tcsurv predict`.

Usage: spark-submit examples/spark.py MODEL.json TABLE OUT [more flags for predict]
The driver and every worker need pyarrow, Node, and tcsurv on the PATH.
"""

import argparse
import os
import subprocess
import sys
import tempfile

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark import SparkFiles
from pyspark.sql import SparkSession
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

model, path, out, *flags = sys.argv[1:]
# Each batch starts a process, so they should be large.
spark = SparkSession.builder.appName("tcsurv").config("spark.sql.execution.arrow.maxRecordsPerBatch", 100_000).getOrCreate()
spark.sparkContext.addFile(model)


def predict(rows, flags):
    """Parquet in and out, since text would lose the columns' types."""
    with tempfile.TemporaryDirectory() as folder:
        given, scored = (os.path.join(folder, name) for name in ["given.parquet", "scored.parquet"])
        pq.write_table(rows, given, row_group_size=10_000)
        command = ["tcsurv", "predict", SparkFiles.get(os.path.basename(model)), given, "--out", scored, *flags]
        subprocess.run(command, check=True)
        return pq.read_table(scored)


def predict_batches(batches):
    for batch in batches:
        yield from predict(pa.Table.from_batches([batch]), flags).to_batches()


table = spark.read.parquet(path)
# Spark must know the result's columns beforehand. A table with no rows shows them, but no row of it can meet a --where.
parser = argparse.ArgumentParser(allow_abbrev=False)
parser.add_argument("--where")
empty = predict(to_arrow_schema(table.schema).empty_table(), parser.parse_known_args(flags)[1])
table.mapInArrow(predict_batches, from_arrow_schema(empty.schema, prefer_timestamp_ntz=True)).write.parquet(out)
