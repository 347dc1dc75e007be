{-# LANGUAGE CApiFFI #-}

module Checksum (checksum) where

import Data.Word (Word32)
import Foreign.C (CSize (..), CString, withCAStringLen)

foreign import capi "checksum/adler.h adler" adler :: CString -> CSize -> IO Word32

-- | The Adler-32 checksum of some ASCII text, worked out in C.
checksum :: String -> IO Word32
checksum text = withCAStringLen text $ \(bytes, count) -> adler bytes (fromIntegral count)
