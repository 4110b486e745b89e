import html from "virtual:page";

/** All of tcsurv as one HTML file. It works from a disk or an e-mail, and the data never leaves its tab. */
export const pageHtml: string = html;
