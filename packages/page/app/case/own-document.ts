// In the calculator, the build puts this in linkedom's place: plots are drawn where there is a real document.
export const parseHTML = (): { document: Document } => ({ document });
