"""An algorithm of the user's own: finding its code, stating its task, and checking its answer."""
