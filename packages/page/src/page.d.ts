/** The build makes these from ../app. Each has an empty slot, which `withJson` fills. */
declare module "virtual:*" {
  const html: string;
  export default html;
}
