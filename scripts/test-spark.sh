#!/usr/bin/env bash
# Checks that examples/spark.py gives what one process does, and keeps the table's own columns. It needs PySpark and pyarrow, with its python and spark-submit on the PATH.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
node "$root/scripts/setup.js"
export PATH=$root/node_modules/.bin:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

customers=$root/examples/subscriptions.csv
flags=(--survived 2024-06-30 --times 900)
tcsurv fit "$customers" --start joined --end left --event left --study-end 2024-06-30 \
  --survival cox,forest --censoring cox --out model.json >/dev/null
python - "$customers" <<'END'
import sys
from pyspark.sql import SparkSession
customers = SparkSession.builder.getOrCreate().read.csv(sys.argv[1], header=True, inferSchema=True)
customers.selectExpr(
    "*",
    "xxhash64(customer_id) as key",
    "unhex(md5(string(customer_id))) as digest",
    "cast(xxhash64(customer_id) as decimal(38, 4)) * 7 as amount",
    "timestamp_micros(1600000000000000 + abs(hash(customer_id))) as seen",
    "timestamp_ntz '2020-03-29 02:30:00.000001' as local",
    "map(seats, array(named_struct('day', joined, 'note', ''), null)) as nested",
).write.partitionBy("plan").parquet("table")
END
spark-submit "$root/examples/spark.py" model.json table scored "${flags[@]}" 2>spark.log || { tail -40 spark.log && exit 1; }
tcsurv predict model.json table "${flags[@]}" --out alone.parquet
python - <<'END'
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
table, shared, alone = (spark.read.parquet(path) for path in ["table", "scored", "alone.parquet"])
added = [("lower_bound", "double"), ("remaining", "double"), ("limited_by", "string"), ("median", "double"), ("survival_900", "double"), ("notes", "string")]
assert shared.dtypes == alone.dtypes == table.dtypes + added, (shared.dtypes, alone.dtypes)
rows = lambda frame: frame.orderBy("key").collect()
assert shared.count() == 1500 and rows(shared) == rows(alone)
assert rows(shared.select(table.columns)) == rows(table)
print("Spark gives what one process does, for all 1,500 rows, and the table's own columns are unchanged.")
END
