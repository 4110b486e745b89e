/** Tells a saved model from data, without opening it. A formatter may have moved a model's name from its start. */
export const looksLikeModel = (text: string): boolean => /"format":\s*"tcsurv"/.test(text);
