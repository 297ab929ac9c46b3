package compiler.util;

/** A quotation could not be made. A body may catch this and try another. */
public class QuotationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** With the reason. */
  public QuotationException(String message) {
    super(message);
  }
}
