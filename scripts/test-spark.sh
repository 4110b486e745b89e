#!/usr/bin/env bash
# Checks that examples/spark.py gives what one process does. It needs PySpark, with its python and spark-submit on the PATH.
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
SparkSession.builder.getOrCreate().read.csv(sys.argv[1], header=True, inferSchema=True).write.partitionBy("plan").parquet("table")
END
spark-submit "$root/examples/spark.py" model.json table scored "${flags[@]}" 2>spark.log || { tail -40 spark.log && exit 1; }
tcsurv predict model.json table "${flags[@]}" --out alone.parquet
python - <<'END'
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
columns = ["customer_id", "lower_bound", "remaining", "median", "survival_900", "notes"]
shared, alone = (sorted(spark.read.parquet(path).select(columns).collect()) for path in ["scored", "alone.parquet"])
assert len(alone) == 1500 and shared == alone
print("Spark gives what one process does, for all 1,500 rows.")
END
