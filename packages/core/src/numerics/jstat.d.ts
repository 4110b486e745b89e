declare module "jstat" {
  const jstat: {
    normal: { inv(probability: number, mean: number, deviation: number): number };
    chisquare: { cdf(x: number, degreesOfFreedom: number): number };
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
    beta: { inv(probability: number, a: number, b: number): number };
  };
  export default jstat;
}
