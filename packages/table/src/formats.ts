import { TcsurvError } from "@tcsurv/core";

const inR = (reader: string): string => `Rscript -e 'write.csv(${reader}, "data.csv", row.names = FALSE)'`;
const inOffice = (file: string): string => `soffice --headless --convert-to xlsx ${file}`;

type Unread =
  | "sas7bdat"
  | "cport"
  | "spss"
  | "stata"
  | "rds"
  | "rdata"
  | "arff"
  | "feather"
  | "sqlite"
  | "xls"
  | "xlsb"
  | "ods"
  | "bzip2"
  | "xz"
  | "zstd";

/** Formats that are recognised and not read: each one's name, and a command that converts it. */
const unread: Record<Unread, [string, string]> = {
  sas7bdat: ["a SAS data set (.sas7bdat)", inR('haven::read_sas("data.sas7bdat")')],
  cport: ["a SAS CPORT file", "proc cimport in SAS, then proc export with dbms=csv"],
  spss: ["an SPSS file (.sav)", inR('haven::as_factor(haven::read_sav("data.sav"))')],
  stata: ["a Stata file (.dta)", inR('haven::as_factor(haven::read_dta("data.dta"))')],
  rds: ["an R object (.rds)", inR('readRDS("data.rds")')],
  rdata: ["an R workspace (.RData)", inR('get(load("data.RData"))')],
  arff: ["an ARFF file", inR('foreign::read.arff("data.arff")')],
  feather: [
    "a Feather (Arrow) file",
    `python -c 'import pandas; pandas.read_feather("data.feather").to_parquet("data.parquet")'`,
  ],
  sqlite: ["an SQLite database", `sqlite3 -header -csv data.db 'select * from TABLE' > data.csv`],
  xls: ["an old .xls workbook, or one with a password", inOffice("data.xls")],
  xlsb: ["a binary workbook (.xlsb)", inOffice("data.xlsb")],
  ods: ["an OpenDocument spreadsheet (.ods)", inOffice("data.ods")],
  bzip2: ["compressed with bzip2", "bunzip2 --keep data.bz2"],
  xz: ["compressed with xz", "unxz --keep data.xz"],
  zstd: ["compressed with Zstandard", "unzstd data.zst"],
};

export function unreadFormat(format: Unread): TcsurvError {
  const [name, command] = unread[format];
  return new TcsurvError(
    "bad-file",
    `This is ${name}, which tcsurv does not read. Convert it with: ${command}`,
  );
}

export type Format = "workbook" | "parquet" | "transport" | "text";

/** Each is matched against the first bytes, written as two hexadecimal digits a byte. */
const binarySignatures: [Format | Unread, RegExp][] = [
  ["workbook", /^504b0304/],
  ["parquet", /^50415231(15|$)/],
  ["xls", /^d0cf11e0/],
  ["sas7bdat", /^(00){12}c2ea8160b31411cf/],
  ["stata", /^(6[89e-f]|7[0-3])0[12]0100/],
  ["rds", /^[4-5][128]0a0000000[23]/],
  ["feather", /^(4152524f573100|46454131(00){4}|ffffffff)/],
  ["bzip2", /^425a683\d314159/],
  ["xz", /^fd377a585a00/],
  ["zstd", /^28b52ffd/],
];

const textSignatures: [Format | Unread, RegExp][] = [
  ["transport", /^HEADER RECORD\*{7}LIB/],
  ["cport", /^\*\*COMPRESSED\*\*/],
  ["spss", /^\$FL[23]@\(#\)/],
  ["stata", /^<stata_dta>/],
  ["rdata", /^RD[ABX][23]\n/],
  ["sqlite", /^SQLite format 3/],
  ["arff", /^(?:\s|%[^\n]*\n)*@relation\s/i],
];

/** The format is told from the content, never from the file's name. */
export function formatOf(start: Uint8Array): Format {
  const digits = Array.from(start.subarray(0, 32), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const text = new TextDecoder().decode(start);
  const [format] = binarySignatures.find(([, signature]) => signature.test(digits)) ??
    textSignatures.find(([, signature]) => signature.test(text)) ?? ["text"];
  if (format in unread) throw unreadFormat(format as Unread);
  return format as Format;
}
