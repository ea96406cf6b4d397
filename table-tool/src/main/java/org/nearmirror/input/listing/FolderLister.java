package org.nearmirror.input.listing;

import java.io.IOException;
import java.util.function.Consumer;

/**
 * Lists a mirror one folder at a time. The caller picks the folders, so no mirror can lead it on.
 */
public interface FolderLister {
  /**
   * Hands over what is in a folder, by bare names. Returns false unless that is surely all, as
   * where the mirror does not list the folder, or cuts its listing short.
   *
   * @param folder decoded and below the mirror's base: empty, or with a final slash
   * @param maxBytes the most that the listing may have
   * @throws IOException if this way of listing is of no more use
   */
  boolean list(String folder, int maxBytes, Consumer<Listed> entries) throws IOException;
}
