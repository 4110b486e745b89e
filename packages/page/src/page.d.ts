/** The build makes this from ../app. */
declare module "virtual:page" {
  const html: string;
  export default html;
}
