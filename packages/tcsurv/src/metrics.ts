export * from "@tcsurv/metrics";
